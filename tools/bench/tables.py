# SPDX-License-Identifier: MIT
"""The benchmark's results as Markdown: medians, with half the interquartile range as the spread."""
from typing import Callable, Sequence

import numpy as np

from suites import BESIDE, Results

# For the projection: a cluster's network, taken on the slow side.
LATENCY_SECONDS, BYTES_A_SECOND, GLOBAL_SECONDS = 3e-6, 1e9, 50e-6


def median(samples: Sequence[float] | np.ndarray) -> float:
    return float(np.median(samples))


def with_spread(samples: Sequence[float] | np.ndarray, digits: int) -> str:
    low, middle, high = np.percentile(samples, [25, 50, 75])
    return f"{middle:.{digits}f} ± {(high - low) / 2:.{digits}f}"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def dry_run_of(name: str) -> str:
    return "LIGGGHTS dry" if name.startswith("LIGGGHTS") else "dry"


def step_times(case: Results, name: str) -> tuple[np.ndarray, np.ndarray]:
    """Of a contender, and of its code's dry run in the same turns."""
    return np.array(case[name]["step_seconds"]), np.array(case[dry_run_of(name)]["step_seconds"])


def machine(results: Results) -> str:
    return "; ".join(results.values()) + "."


def kernel(results: Results) -> str:
    scalar = np.array(results["scalar transcription"]["portable"])
    sets = list(results["bagheri"])

    def cell(samples: Sequence[float]) -> str:
        return f"{with_spread(samples, 2)} ({median(scalar / samples):.0f}×)"

    return table(["ns a bridge (speed over scalar)", *sets],
                 [[name, *(cell(timings[isa]) if isa in timings else "" for isa in sets)]
                  for name, timings in results.items()])


def step(results: Results) -> str:
    rows = []
    for case_name, case in results.items():
        for name, run in case.items():
            wet, dry = step_times(case, name)
            is_dry = name == dry_run_of(name)
            rows.append([
                f"**{case_name}**" if name == "dry" else "", name,
                f"{run['pairs'] / run['particles']:.2f}", with_spread(1e3 * wet, 2),
                "" if is_dry else with_spread(wet / dry, 2),
                "" if is_dry else with_spread(1e9 * (wet - dry) / run["pairs"], 0)])
    return table(["packing", "contender", "bridges (dry: contacts) a particle", "ms a step",
                  "over dry", "ns a bridge"], rows)


def processes(results: Results) -> str:
    return table(["packing", "contender", "ms a step", "over dry"],
                 [[f"**{case_name}**" if name == "dry" else "", name,
                   with_spread(1e3 * step_times(case, name)[0], 2),
                   "" if name == "dry" else with_spread(np.divide(*step_times(case, name)), 2)]
                  for case_name, case in results.items() for name in case])


def contacts(results: Results) -> str:
    seconds = {name: np.array(run["step_seconds"]) for name, run in results.items()}
    rows = []
    for name, own in seconds.items():
        dry = next((key for key in seconds if key.endswith("dry") and key[:5] == name[:5]), "dry")
        rows.append(["granular, dry" if name == "dry" else name, with_spread(1e3 * own, 2),
                     with_spread(own / seconds["dry"], 2),
                     "" if name == dry else with_spread(own / seconds[dry], 2)])
    return table(["whole step", "ms", "over dry `granular`", "over its own dry step"], rows)


def saturated(results: Results) -> str:
    rows = []
    for count, runs in results.items():
        particles = int(count)
        one, two = ({key: np.array([run[key] for run in own]) / particles for key in own[0]}
                    for own in runs["by_ranks"])
        extra = median(one["peak_bytes"]) - runs["dry"]["peak_bytes"] / particles
        rows.append([f"{particles:,}", with_spread(1e9 * one["step_seconds"], 0),
                     with_spread(1e6 * one["build_seconds"], 1), f"{extra:.0f}",
                     with_spread(one["step_seconds"] / two["step_seconds"], 2)])
    return table(["particles", "ns a particle and step", "µs a particle to build the cells",
                  "peak bytes a particle above dry", "speed-up on 2 ranks"], rows)


def start_up(results: Results) -> str:
    return (f"With 10 types of different angles, and so 55 pairs of them, a run starts in "
            f"{with_spread(results['1'], 1)} s on one rank, and {with_spread(results['2'], 1)} s on two.")


def peer(results: Results) -> str:
    rows = []
    for case_name, case in results.items():
        costs = {name: np.subtract(*step_times(case, name)) for name in case}
        models = [name for name in case if name.startswith("LIGGGHTS") and "dry" not in name]
        if not models:
            continue
        ours, cheaper = "drying, films, viscous", min(models, key=lambda m: median(costs[m]))
        ratio = costs[ours] / costs[cheaper]
        rows.append([case_name, cheaper.split()[1], with_spread(ratio, 2),
                     with_spread(ratio * case[cheaper]["pairs"] / case[ours]["pairs"], 2)])
    return table(["packing", "LIGGGHTS's cheaper model", "our cost over its cost",
                  "the same, a bridge"], rows)


def settings(results: Results) -> str:
    first = np.array(next(iter(results.values()))["step_seconds"])
    return table(["setting", "step over the first row's"],
                 [[name, with_spread(run["step_seconds"] / first, 2)]
                  for name, run in results.items()])


def bytes_a_bridge(wet: Results, dry: Results, kind: str) -> float:
    return (median(wet[kind]) - median(dry[kind])) / median(wet["bridges"])


def scale(results: Results) -> str:
    times, memory = [], []
    for count, runs in results.items():
        particles = int(count)
        seconds = {name: np.array(run["step_seconds"]) for name, run in runs.items()}
        speed_up = {kind: seconds[f"{kind} 1"] / seconds[f"{kind} 2"] for kind in ("dry", "drying")}
        for ranks in (1, 2):
            dry, wet = runs[f"dry {ranks}"], runs[f"drying {ranks}"]
            label = [f"{particles:,}", str(ranks)]
            times.append([
                *label, *(with_spread(1e9 * seconds[f"{kind} {ranks}"] / particles, 0)
                          for kind in speed_up),
                *(f"{median(speed_up[kind]):.2f}" if ranks == 2 else "" for kind in speed_up),
                *(f"{median(run['start_up_seconds']):.3f}" for run in (dry, wet)),
                f"{median(wet['fragment_seconds']):.3f}"])
            extra = [bytes_a_bridge(wet, dry, kind) for kind in ("peak_bytes", "reported_bytes")]
            memory.append([*label, *(f"{median(run['peak_bytes']) / particles:.0f}"
                                     for run in (dry, wet)), *(f"{value:.0f}" for value in extra)])
    return table(["particles", "ranks", "dry, ns a particle", "drying", "dry speed-up", "drying",
                  "dry start-up, s", "drying", "`capillary/fragment`, s"], times) + "\n\n" + table(
        ["particles", "ranks", "dry, peak bytes a particle", "drying", "extra bytes a bridge",
         "of which LAMMPS reports"], memory)


def dry_out(results: Results) -> str:
    return (f"{results['particles']:,} particles with {results['bridges']:,} bridges dry out in "
            f"{results['steps']} steps and {results['seconds']:.0f} s on 2 ranks, with the ledger "
            f"closed to {max(abs(results['ledger_error']), 1e-15):.0e}.")


def messages(results: Results) -> str:
    rows = [[name, f"{run['messages']:.1f}", f"{run['bytes'] / 1e3:.0f}", f"{run['global']:.2f}"]
            for name, run in results.items() if isinstance(run, dict)]
    wet, share = results["drying"], 1e5 / results["bridges_a_rank"]
    # Two ranks talk across two faces; a rank in a cube of them has six, and their edges.
    network = (3 * wet["messages"] * LATENCY_SECONDS + wet["global"] * GLOBAL_SECONDS
               + 3.3 * wet["bytes"] * share ** (2 / 3) / BYTES_A_SECOND)
    own = results["step_seconds"] * share
    return table(["a step, from one of 2 ranks", "messages", "kB", "global operations"], rows) + (
        f"\n\n**Projection, not a measurement:** 10⁸ bridges on 1,000 ranks would take about "
        f"{1e3 * (own + network):.0f} ms a step, of which {1e3 * network:.1f} ms is the network.")


def without_other_build(results: Results) -> Results:
    return {name: without_other_build(value) if isinstance(value, dict) else value
            for name, value in results.items() if BESIDE not in name}


def steps_beside(races: Results) -> str:
    rows = []
    for race_name, race in races.items():
        for name in (name for name in race if name + BESIDE in race):
            own, other = (np.array(race[key]["step_seconds"]) for key in (name, name + BESIDE))
            over_dry = [with_spread(seconds / race["dry"]["step_seconds"], 2) if "dry" in race
                        else "" for seconds in (own, other)]
            rows.append([race_name, name, *over_dry, with_spread(own / other, 3)])
    return table(["race", "contender", "over dry", "the other build over dry",
                  "step over the other build's"], rows) if rows else ""


def memory_beside(scales: Results) -> str:
    rows = [[f"{int(count):,}", ranks,
             *(f"{bytes_a_bridge(runs[f'{name} {ranks}'], runs[f'dry {ranks}'], kind):.0f}"
               for kind in ("peak_bytes", "reported_bytes")
               for name in ("drying", "drying" + BESIDE))]
            for count, runs in scales.items() for ranks in (1, 2)
            if f"drying{BESIDE} {ranks}" in runs]
    return table(["particles", "ranks", "extra bytes a bridge", "the other build's",
                  "of which LAMMPS reports", "the other build's"], rows) if rows else ""


def comparisons(results: Results) -> list[str]:
    """The tables that set this build beside another; none if no other was measured."""
    races = {**results.get("step", {}), "settings": results.get("settings", {})}
    return [text for text in (steps_beside(races), memory_beside(results.get("scale", {}))) if text]


def sections(results: Results) -> dict[str, str]:
    makers: list[tuple[Callable[[Results], str], str]] = [
        (machine, "machine"), (kernel, "kernel"), (step, "step"), (peer, "step"),
        (contacts, "contacts"), (processes, "processes"), (settings, "settings"), (scale, "scale"),
        (saturated, "saturated"), (start_up, "start_up"), (dry_out, "dry_out"),
        (messages, "messages")]
    return {make.__name__: make(results[suite]) for make, suite in makers if suite in results}
