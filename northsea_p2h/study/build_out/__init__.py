"""The order in which a sea is built, under wakes between farms and limits on what can land."""
