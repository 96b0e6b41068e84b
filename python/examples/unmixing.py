"""Find how much of each material lies in each pixel of a simulated spectral image, and draw that.

python unmixing.py [unmixing.png]
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import denseqp

SIDE, BANDS, MATERIALS = 96, 60, 4


def main(path: str) -> None:
    rng = np.random.default_rng(2)
    # Each material has a smooth spectrum, and is commonest around a few places.
    wavelengths, peaks = np.linspace(0, 1, BANDS), rng.uniform(0, 1, (3, 1, MATERIALS))
    spectra = np.exp(-(((wavelengths[:, None] - peaks) / 0.12) ** 2)).sum(axis=0)
    pixels = np.indices((SIDE, SIDE)).reshape(2, -1).T / SIDE
    places = rng.uniform(0, 1, (3, MATERIALS, 1, 2))
    truth = np.exp(-40 * ((pixels - places) ** 2).sum(axis=-1)).sum(axis=0).T
    truth /= truth.sum(axis=1, keepdims=True)
    image = truth @ spectra.T + rng.normal(0, 0.05, (SIDE**2, BANDS))

    # One fit for each row of the image, with shares that are not negative and sum to one.
    fits = denseqp.solve_batch(
        F=spectra, b=image, lower=0, A=np.ones((1, MATERIALS)), row_lower=1, row_upper=1
    )
    print(f"solved {fits.success.sum()} of {len(fits)}")
    print(f"error {np.sqrt(np.mean((fits.x - truth) ** 2)):.4f}")

    figure = Figure(figsize=(2.4 * MATERIALS, 5), layout="constrained")
    panels = figure.subplots(2, MATERIALS, subplot_kw={"xticks": [], "yticks": []})
    for row, (title, shares) in zip(
        panels, [("true", truth), ("found", fits.x)], strict=True
    ):
        for material, axes in enumerate(row):
            drawn = axes.imshow(shares[:, material].reshape(SIDE, SIDE), vmin=0, vmax=1)
            axes.set_title(f"material {material + 1}, {title}")
    figure.colorbar(drawn, ax=panels, label="share")
    figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "unmixing.png")
