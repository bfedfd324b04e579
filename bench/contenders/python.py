import sys
import time

task, file, layers, count, text = sys.argv[1:]
count = int(count)
names = {"UTF-8": "utf-8", "UTF-16LE": "utf-16-le", "cp1252": "cp1252"}
encoding = next((names[name] for name in names if name in layers), "latin-1")


def opened(mode):
    return open(file, mode, encoding=encoding, newline=None if "crlf" in layers else "\n")


def getline():
    total = 0
    for line in opened("r"):
        total += ord(line[0])
    return total


def write():
    with opened("w") as out:
        for n in range(count):
            out.write(f"{text}{n}\n")
    return 0


def printf():
    with opened("w") as out:
        for n in range(count):
            out.write("%-12s %6d %10.2f\n" % ("widget", n, n * 0.37))
    return 0


def small():
    total = 0
    for _ in range(count):
        with opened("r") as lines:
            total += len(lines.readlines())
    return total


run = {"getline": getline, "print": write, "printf": printf, "small": small}.get(task)
if run:
    start = time.perf_counter()
    checksum = run()
    print(time.perf_counter() - start, checksum)
