"""Assertions that many tests share."""

import copy
from collections import defaultdict
from dataclasses import replace
from math import fsum

import numpy as np
from numpy.testing import assert_allclose

from .allpairs import AllPairs, Surface
from .settings import REDUCED


def assert_close(actual, expected, tolerance=1e-9, what=""):
    """Relative to the largest expected value, so that a component near zero is no special case."""
    actual, expected = np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    assert expected.ndim == 0 or actual.shape == expected.shape, what
    assert actual.size > 0 or expected.ndim > 0, what
    assert_allclose(actual, expected, rtol=0, atol=tolerance * np.abs(expected).max(initial=0),
                    equal_nan=False, err_msg=what)


def assert_ledger_closes(*frames):
    """The terms add up, and each is what the rows of bridges and particles add up to."""
    assert frames
    condensed = max(0, *(-frame.ledger.evaporated for frame in frames))
    tolerance = 1e-12 * (max(frame.ledger.supplied for frame in frames) + condensed)
    for frame in frames:
        ledger, volumes = frame.ledger, frame.bridges["volume"]
        for values in ledger, frame.atoms.rows, frame.bridges.rows:
            assert np.isfinite(values).all(), f"step {frame.step}"
        assert (volumes > 0).all() and (frame.films >= 0).all(), f"step {frame.step}"
        assert len(set(frame.keys)) == len(frame.bridges) == ledger.bridges
        assert ledger.formed - ledger.ruptured - ledger.dried == ledger.bridges
        accounted = fsum([ledger.volume, ledger.films, ledger.evaporated, ledger.removed])
        assert abs(accounted - ledger.supplied) <= tolerance, f"step {frame.step}: {ledger}"
        assert abs(fsum(volumes) - ledger.volume) <= tolerance
        assert abs(fsum(frame.atoms["volume"]) - ledger.volume) <= tolerance
        assert abs(fsum(frame.films) - ledger.films) <= tolerance


def assert_same_liquid(frame, expected, tolerance=1e-9):
    """The same bridges, volumes, films and ledger."""
    assert frame.keys == expected.keys
    assert_allclose(frame.bridges["volume"], expected.bridges["volume"], rtol=tolerance)
    assert_close(frame.films, expected.films, tolerance, "films")
    for name in "volume", "films", "evaporated", "removed", "supplied":
        difference = getattr(frame.ledger, name) - getattr(expected.ledger, name)
        assert abs(difference) <= max(tolerance, 1e-14) * expected.ledger.supplied, name
    assert frame.ledger[-3:] == expected.ledger[-3:]


def assert_eventful(frame):
    """Guards a comparison against passing because nothing happened."""
    ledger = frame.ledger
    assert min(ledger.bridges, ledger.ruptured, ledger.dried, ledger.films) > 0, ledger


def by_place(bridges):
    """Volumes by pair, or by particle and surface. Of two walls, the nearer comes first."""
    places = defaultdict(list)
    for key, _, volume in sorted(bridges, key=lambda bridge: bridge[1]):
        places[key].append(volume)
    return {(*key, k): volume for key in places for k, volume in enumerate(places[key])}


def assert_matches_model(frame, model, units=REDUCED):
    """A frame, in any units, against the all-pairs model at the same step."""
    where = f"step {frame.step}"
    labels = [int(label) for label in frame.atoms[model.label]]
    label_of = dict(zip(frame.atoms["id"], labels))
    actual = by_place(
        ((label_of[i], -(wall % 1000)) if wall else tuple(sorted([label_of[i], label_of[j]])),
         distance, volume / units.volume)
        for (i, j, wall), (distance, volume) in zip(frame.keys, frame.bridges["dist volume"]))
    expected = by_place(
        ((i, -j.number if isinstance(j, Surface) else j), model.links[i, j].gap, volume)
        for (i, j), volume in model.bridges.items())
    assert sorted(labels) == sorted(model.particles), where
    assert (set(actual) - set(expected), set(expected) - set(actual)) == (set(), set()), where

    # Volumes that are nearly used up are small differences of large ones, hence one scale.
    assert_close([actual[key] for key in expected] + list(frame.films / units.volume),
                 list(expected.values()) + [model.films[label] for label in labels],
                 model.tolerance, f"{where}: volumes, then films")
    terms = "evaporated", "removed", "supplied"
    assert_close([getattr(frame.ledger, term) / units.volume for term in terms],
                 [model.ledger[term] for term in terms], model.tolerance, f"{where}: {terms}")
    assert (frame.ledger.removed == 0) == (model.ledger["removed"] == 0), where
    assert frame.ledger[-3:] == tuple(model.ledger[n] for n in ("formed", "ruptured", "dried"))

    # A force near drying out magnifies the error of its volume by the first volume over the last.
    assert_close(np.hstack([frame.forces, frame.atoms["tqx tqy tqz"] / units.length]) / units.force,
                 [[*model.forces[label], *model.torques[label]] for label in labels],
                 max(model.tolerance, 1e-7), f"{where}: forces and torques")


def as_forces_saw_it(frame, cell, remap):
    """Fix deform changes the box after the forces of a step, and before its output."""
    atoms = copy.deepcopy(frame.atoms)
    if remap == "x" and (cell != frame.cell).any():
        columns = [atoms.names.index(axis) for axis in "xyz"]
        atoms.rows[:, columns] = atoms["x y z"] @ np.linalg.inv(frame.cell) @ cell
    return replace(frame, atoms=atoms, cell=cell)


def replay(runs, settings, dt=1.0, label="id", remap="v", kind=AllPairs):
    """Yields the model at each frame of runs that recorded every step, each with its settings."""
    model = kind(label)
    for frames, current in zip(runs, settings):
        model.set_up(frames[0], current)
        yield model
        for before, frame in zip(frames, frames[1:]):
            model.step(as_forces_saw_it(frame, before.cell, remap), dt)
            yield model
        if len(frames) > 1:
            model.end_run(frames[-1])


def assert_follows_rules(result, *settings, dt=1.0):
    assert len(result.runs) == len(settings)
    for frame, model in zip(result.frames, replay(result.runs, settings, dt)):
        assert_matches_model(frame, model)
    assert_ledger_closes(*result.frames)
