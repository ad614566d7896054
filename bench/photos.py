#!/usr/bin/python3
"""Gives each row of an order a photo, for the group pdf of bench/run.

    photos.py DIR < order.csv > DIR/order.csv

The photos are JPEGs of 413 x 531 pixels, a passport photo at 300 dpi. They are
cut from a pattern of coloured noise, and repeat after 1,000 rows: no PDF has
one twice, and pdf keeps none from one file to the next.
Needs Debian's python3-pil.
"""
import random
import sys
from pathlib import Path

from PIL import Image

WIDTH, HEIGHT, SHIFTS, GRAIN, PHOTOS = 413, 531, 128, 16, 1000


def main(folder: Path) -> None:
    size = WIDTH + SHIFTS, HEIGHT + SHIFTS
    coarse = size[0] // GRAIN, size[1] // GRAIN
    noise = random.Random(1).randbytes(3 * coarse[0] * coarse[1])
    pattern = Image.frombytes("RGB", coarse, noise).resize(size, Image.BICUBIC)
    print(next(sys.stdin).rstrip(), "Foto", sep=";")
    for n, row in enumerate(sys.stdin):
        if n < PHOTOS:
            y, x = divmod(n, SHIFTS)
            pattern.crop((x, y, x + WIDTH, y + HEIGHT)).save(folder / f"{n}.jpg", quality=85)
        print(row.rstrip(), f"{n % PHOTOS}.jpg", sep=";")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
