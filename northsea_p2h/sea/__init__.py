"""The layers of a scenario, put on one grid."""
