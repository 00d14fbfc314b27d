from northsea_p2h.cli.process import start

if __name__ == "__main__":
    start()
