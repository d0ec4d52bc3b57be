# SPDX-License-Identifier: MIT
"""The figures of Bagheri, Roy and Poeschel, from the solver (points) and the fits (lines)."""
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from drawing import POINTS, panels, volume_label
from product import Product

LABELS = {"phi1": "filling angle (°)", "area": "area $A^*$", "pressure": "suction $p^*$",
          "force": "force $F^*$"}
FITTED = ("area", "force")


def profiles(product: Product) -> Figure:
    figure, panel = panels(1, 1, (5.5, 3.8))
    for centre in (-1, 1):
        panel.add_patch(Circle((centre, 0), 1, color="0.85"))
    for theta in (0, 15, 30, 45):
        panel.plot(*product.profile(theta, 0.1), label=f"{theta}°")
    panel.set(xlim=(-0.25, 0.25), ylim=(0.42, 0.7), aspect="equal", xlabel="$x/R$", ylabel="$y/R$",
              title="$V^* = 0.1$, at contact")
    panel.legend(title="contact angle", loc="upper center", ncols=2)
    return figure


def contact_against_volume(product: Product) -> Figure:
    figure, axes = panels(1, 4, (11, 2.9))
    coarse, fine = np.logspace(-6, -1, 16), np.logspace(-6, -1, 101)
    exact = product.evaluate("solver", gap=0, theta=0, volume=coarse)
    fits = product.evaluate("bagheri", gap=0, theta=0, volume=fine)
    fits["phi1"] = np.degrees(product.contact_fit("filling_angle", fine))
    fits["pressure"] = product.contact_fit("pressure", fine)
    for panel, (name, label) in zip(axes, LABELS.items()):
        panel.plot(fine, fits[name], label="fit")
        panel.plot(coarse, exact[name], color="black", label="solver", **POINTS)
        panel.set(xscale="log", yscale="linear" if name == "force" else "log", xlabel="$V^*$",
                  ylabel=label)
    axes[0].legend()
    return figure


def contact_against_angle(product: Product) -> Figure:
    figure, axes = panels(1, 4, (11, 3.1))
    angles, volumes = np.linspace(0, 50, 11), np.logspace(-6, -1, 6)
    exact, fits = (product.evaluate(model, gap=0, theta=angles[:, None], volume=volumes)
                   for model in ("solver", "bagheri"))
    for panel, (name, label) in zip(axes, LABELS.items()):
        for i, volume in enumerate(volumes):
            unit = exact[name][0, i]
            panel.plot(angles, exact[name][:, i] / unit, color=f"C{i}", label=volume_label(volume),
                       **POINTS)
            if name in FITTED:
                panel.plot(angles, fits[name][:, i] / unit, color=f"C{i}", linewidth=1)
        panel.set(xlabel="contact angle (°)", ylabel=f"{label.removesuffix(' (°)')}, ratio to 0°")
    axes[2].legend(fontsize="small", labelspacing=0.1, loc="lower left")
    return figure


def against_gap(product: Product) -> Figure:
    angles, volumes = np.array([0, 10, 25, 50]), np.array([1e-6, 1e-4, 1e-2, 1e-1])
    grid = {"theta": angles[:, None, None], "volume": volumes[None, :, None]}
    critical = product.evaluate("bagheri", gap=0, **grid)["rupture"]
    rupture = product.evaluate("solver", gap=0, **grid)["rupture"]
    coarse = rupture * np.concatenate([[0, 0.015, 0.03, 0.06], np.linspace(0.1, 0.99, 16)])
    fine = np.linspace(0, 0.9999, 200) ** 1.5
    exact = product.evaluate("solver", gap=coarse, **grid)
    lines = {model: (end * fine / critical, product.evaluate(model, gap=end * fine, **grid))
             for model, end in (("bagheri", critical), ("young_laplace", rupture))}

    figure, axes = panels(4, 4, (11, 9.5), sharex=True)
    for row, name in zip(axes, ("area", "force", "pressure", "phi1")):
        distance, values = lines["bagheri" if name in FITTED else "young_laplace"]
        for j, panel in enumerate(row):
            for i, theta in enumerate(angles):
                panel.plot(distance[i, j], values[name][i, j], "-" if name in FITTED else "--",
                           color=f"C{i}", linewidth=1)
                panel.plot((coarse / critical)[i, j], exact[name][i, j], color=f"C{i}",
                           label=f"{theta}°", **POINTS)
            panel.ticklabel_format(axis="y", scilimits=(-2, 4))
            if name == "force" and volumes[j] < 1e-3:
                panel.set_yscale("log")
        row[0].set_ylabel(LABELS[name])
    for top, bottom, volume in zip(axes[0], axes[-1], volumes):
        top.set_title(volume_label(volume))
        bottom.set_xlabel("gap / paper's rupture distance")
    axes[0, 0].legend(title="contact angle", fontsize="small")
    return figure
