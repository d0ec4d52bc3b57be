"""Scripts that run, but hardly as meant, warn once. Those next to them that are sound do not."""

import pytest

from .harness import ON_1_AND_3_RANKS
from .scenes import HOOKE, Sphere, controls, crystal, parted, scene, wet

pytestmark = ON_1_AND_3_RANKS

TWICE = "\nrun 3\nrun 3\n"


def cases(**named):
    return pytest.mark.parametrize("script, count", named.values(), ids=named)


BESIDE_A_DRY_BOULDER = f"""
    {scene([Sphere((3, 3, 3)), Sphere((5, 3, 3)), Sphere((12, 12, 12), 5, 2)], boundary="f f f")}
    {wet("content 0.11")}
    pair_coeff * 2 1 20 0
"""


@cases(content=(parted() + wet("content 0.11"), 1),
       film=(parted() + wet("film 0.5"), 1),
       dry_boulder=(BESIDE_A_DRY_BOULDER, 1),
       less_content=(parted() + wet("content 0.09"), 0),
       less_film=(parted() + wet("film 0.4"), 0))
def test_liquid_beyond_a_tenth_of_the_wet_particles_volume(lmp, script, count, ranks):
    assert len(lmp.run(script + TWICE, ranks).warnings("pendular")) == count


CHAIN = scene([Sphere((x, 10, 10)) for x in (8, 10, 12)])


@cases(grown=(CHAIN + wet("evaporation 0.1 humidity 1 1") + "run 50", 1),
       grown_a_little=(CHAIN + wet("evaporation 1e-4 humidity 1 1") + "run 50", 0),
       grown_alone=(parted() + wet("evaporation 0.1 humidity 1 1") + "run 50", 0),
       packing=(crystal() + wet("", "1 20 0.06"), 1),
       drier_packing=(crystal() + wet("", "1 20 0.055"), 0),
       lone_pair=(parted() + wet("", "1 20 0.06"), 0))
def test_bridges_large_enough_to_merge(lmp, script, count, ranks):
    assert len(lmp.run(script + TWICE, ranks).warnings("merge")) == count


def again(first, second):
    return f"{first}\nrun 3\n{second}"


def by_variable(definition):
    return f"variable amount {definition}\n" + wet("film v_amount")


@cases(content=(again(wet("content 0.01"), wet("content 0.02")), 1),
       film=(again(wet("film 0.01"), wet("film 0.02")), 1),
       film_then_content=(again(wet("film 0.01"), wet("content 0.01")), 1),
       redefined=(again(by_variable("equal 0.01"), "variable amount equal 0.02"), 1),
       redefined_by_atom=(again(by_variable("atom 0.01*id"), "variable amount atom 0.02*id"), 1),
       step=(by_variable("equal 0.01*(1+step)"), 1),
       time=(by_variable("atom 0.01*id*(1+time)"), 1),
       same_value=(again(wet("content 0.01"), wet("content 1e-2 evaporation 1e-6")), 0),
       same_variable=(again(by_variable("atom 0.01*id"), by_variable("atom 0.01*id")), 0),
       first_given_late=(again(wet(), wet("film 0.01")), 0),
       left_out=(again(wet("film 0.01"), wet("evaporation 1e-6")), 0))
def test_a_film_that_changes_after_it_was_handed_out(lmp, script, count, ranks):
    assert len(lmp.run(parted() + script + TWICE, ranks).warnings("only once")) == count


WRITE_DATA = "run 1\nwrite_data saved nocoeff\nwrite_data saved nocoeff\n"


@cases(bridge=(parted() + wet() + WRITE_DATA, 1),
       film=(parted(1) + wet("film 0.01") + WRITE_DATA, 1),
       no_liquid=(parted(1) + wet() + WRITE_DATA, 0),
       restart_file=(parted() + wet() + "run 1\nwrite_restart saved", 0))
def test_a_data_file_that_leaves_the_liquid_out(lmp, script, count, ranks):
    assert len(lmp.run(script + TWICE, ranks).warnings("data file")) == count


DRY = f"pair_style granular\npair_coeff * * {HOOKE}\n"


def restarted(before, after):
    return f"""
        {parted()}
        {wet("film 0.01")}
        run 1
        {before}
        write_restart saved
        clear
        read_restart saved
        {controls()}
        {after}
    """


@cases(written_with_the_style=(restarted("", DRY), 1),
       written_while_it_was_away=(restarted(DRY + "run 1", DRY), 1),
       style_kept=(restarted("", ""), 0),
       style_back=(restarted(DRY + "run 1", wet("film 0.01")), 0))
def test_a_wet_restart_file_that_is_run_without_the_style(lmp, script, count, ranks):
    assert len(lmp.run(script + TWICE, ranks).warnings("without pair style capillary")) == count
