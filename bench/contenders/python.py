import os
import socket
import struct
import sys
import time

task, file, output, layers, count, text = sys.argv[1:]
count = int(count)
names = {"UTF-8": "utf-8", "UTF-16LE": "utf-16-le", "cp1252": "cp1252"}
encoding = next((names[name] for name in names if name in layers), "latin-1")


def opened(mode):
    return open(file if mode == "r" else output, mode, encoding=encoding, newline=None if "crlf" in layers else "\n")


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


def write_bytes():
    record = b"r" * 32
    with open(output, "wb") as out:
        for _ in range(count):
            out.write(record)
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


def small_text():
    total = 0
    for _ in range(count):
        with opened("r") as source:
            total += len(source.read())
    return total


def slurp():
    whole = opened("r").read()
    return len(whole) + ord(whole[-2])


def slurp_bytes():
    whole = open(file, "rb").read()
    return len(whole) + whole[-2]


def blocks():
    total = 0
    with open(file, "rb") as source:
        while block := source.read(512):
            total += block[0]
    return total


def seek():
    total, place, span = 0, 1, os.path.getsize(file) - 100
    descriptor = os.open(file, os.O_RDONLY)
    for _ in range(count):
        place = place * 48271 % 2147483647
        total += os.pread(descriptor, 100, place % span)[0]
    return total


def copy():
    with open(file, "rb") as source, open(output, "wb") as out:
        while block := source.read(1 << 20):
            out.write(block)
    return 0


def unpack():
    total, layout = 0, struct.Struct(">IHBx8s16s")
    with open(file, "rb") as source:
        while record := source.read(32):
            number, port, flag, name, key = layout.unpack(record)
            total += number + port + flag + len(name.rstrip()) + len(key)
    return total


def round_trips():
    server = socket.create_connection(("127.0.0.1", int(file)))
    answers = server.makefile("rb")
    total = 0
    for n in range(count):
        server.sendall(f"{text}{n}\n".encode())
        total += len(answers.readline())
    return total


run = {
    "getline": getline,
    "iterate": getline,
    "lines": getline,
    "print": write,
    "printText": write,
    "writeBytes": write_bytes,
    "printf": printf,
    "small": small,
    "smallText": small_text,
    "slurp": slurp,
    "slurpBytes": slurp_bytes,
    "blocks": blocks,
    "seek": seek,
    "readAt": seek,
    "copy": copy,
    "unpack": unpack,
    "roundTrips": round_trips,
}.get(task)
if run:
    start = time.perf_counter()
    checksum = run()
    print(time.perf_counter() - start, checksum)
