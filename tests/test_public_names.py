"""The names that users' scripts rely on. Add to these lists; never rename or drop an entry."""

import inspect
import json

import pytest
import typer

import gridrel
from gridrel.cli.app import COMMANDS, app_with

CLASSES = (
    "Block Breaker Bus Cable Chain CommonCause Disconnector Fuse Generator InputError Line Link Load LoadLevel Motor "
    "Network Placement Provider Reactor Recloser Result Source Transformer Type Ups"
)
PARAMETERS = {
    "analyze": "network, *, method, overlap, rule, buses, stuck_with, ignore_ratings, uncertainty, seed, workers, "
    "scheduler",
    "calibrate": "network, log, *, columns, first_day, last_day, date_order, sheet",
    "compare": "networks, *, method, overlap, rule, stuck_with, buses, workers, scheduler",
    "draw": "result, picture, *, buses, colour_by, time_yr, language",
    "example": "name",
    "explain": "network, fail, *, stuck",
    "forecast": "network, years, *, method, overlap, rule, stuck_with, buses, workers, scheduler",
    "formula": "network, bus, *, method, overlap, rule, stuck_with, by_type, free, time_yr",
    "history": "log, customers, *, columns, first_day, last_day, momentary_limit_h, by, date_order, sheet",
    "importance": "network, *, bus, overlap, rule",
    "load": "source, /, *, sources, failure_rate_attribute, repair_time_attribute, restoration_rate_attribute, "
    "catalogue, assume_breakers, generators_supply, default_failure_rate_per_yr, default_repair_time_h, length_unit, "
    "voltage_unit, power_unit, variants, rating_factor",
    "plan": "network, measures, *, budget, minimize, meet_limits, overlap, rule, workers, scheduler",
    "prepare": "network, *, overlap, rule",
    "provider": "name, /, **parameters",
    "save": "network, path",
    "simulate": "network, years, *, rule, seed, precision, horizon_yr, repair_law, repair_variation, limits, time_yr, "
    "workers, scheduler, log",
    "write_report": "network, path, *, method, overlap, rule, stuck_with, buses, time_yr, colour_by, decimal_comma, "
    "input_file, simulation, history, title_block, plan, uncertainty, seed, language",
}
READING = (
    "--source --failure-rate-attribute --repair-time-attribute --restoration-rate-attribute --catalogue "
    "--no-assume-breakers --generators-supply --default-failure-rate --default-repair-time --length-unit "
    "--voltage-unit --power-unit --variant --rating-factor --ignore-ratings"
)
USUAL = f"-o --output {READING}"
OPTIONS = {
    "analyze": f"--method --overlap --rule --stuck-with --bus --time --top --check-limits --uncertainty "
    f"--seed --workers --scheduler --format {USUAL}",
    "cutsets": f"--bus --method --overlap --rule --stuck-with --top --format {USUAL}",
    "importance": f"--bus --overlap --rule --top --format {USUAL}",
    "simulate": "--rule --years --precision --seed --limit --horizon --repair-law --repair-variation --time --workers "
    f"--scheduler --top --format --plot --log {USUAL}",
    "compare": "--method --overlap --rule --stuck-with --bus --time --top --workers --scheduler "
    f"--format --plot {USUAL}",
    "report": "--method --overlap --rule --stuck-with --bus --time --colour-by --decimal-comma --simulate "
    "--log --customers --column --from --to --momentary-limit --by --date-order --sheet "
    "--uncertainty --seed --object --organisation --author --checker --date "
    f"--check-limits {USUAL}",
    "plan": "--budget --minimize --meet-limits --overlap --rule --workers --scheduler --format --plot --diagram "
    f"--report {USUAL}",
    "draw": f"--picture --method --overlap --rule --stuck-with --bus --time --colour-by --sheet {USUAL}",
    "reduce": f"--rule --bus --stuck-with --time --format --plot {USUAL}",
    "formula": f"--bus --method --overlap --rule --stuck-with --by-type --free --time --format {USUAL}",
    "component": f"--id --format --plot {USUAL}",
    "forecast": f"--years --method --overlap --rule --stuck-with --bus --workers --scheduler --format --plot {USUAL}",
    "history": "--customers --column --from --to --momentary-limit --by --date-order --sheet --top --format --plot "
    "-o --output",
    "fit": "--part --hours-per-year --sheet --format -o --output",
    "explain": f"--fail --stuck --format --plot {USUAL}",
    "check": f"--rule --top {READING}",
    "calibrate": f"--column --from --to --date-order --sheet --format {USUAL}",
    "convert": READING,
    "catalogue": "--format -o --output",
    "examples": "-o --output",
}


def test_exported_names():
    assert sorted(gridrel.__all__) == sorted([*CLASSES.split(), *PARAMETERS, "__version__"])
    assert [name for name in gridrel.__all__ if not hasattr(gridrel, name)] == []


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters(name):
    parameters = inspect.signature(getattr(gridrel, name)).parameters.values()
    bare = inspect.Signature([inspect.Parameter(parameter.name, parameter.kind) for parameter in parameters])
    assert str(bare) == f"({PARAMETERS[name]})"


def test_commands_and_their_options():
    found = {
        name: {option for parameter in command.params for option in parameter.opts if option.startswith("-")}
        for name, command in typer.main.get_command(app_with(COMMANDS)).commands.items()
    }
    assert found == {name: {*options.split(), "--language"} for name, options in OPTIONS.items()}


@pytest.mark.parametrize(
    "study",
    [gridrel.importance, lambda network: gridrel.forecast(network, 2), lambda network: gridrel.simulate(network, 10)],
    ids=["importance", "forecast", "simulate"],
)
def test_json_keys_are_attributes(study):
    found = study(gridrel.example("city-rp"))
    data = found.to_dict()
    assert {key for key in data if not hasattr(found, key)} == {"gridrel", "network"}
    assert found.network_name == data["network"]


def test_a_formula_states_its_assumptions():
    assert (
        "Overlapping failures are left out." in gridrel.formula(gridrel.example("city-rp"), "I", overlap=1).assumptions
    )


def test_a_limit_names_its_index_alike_in_analysis_and_simulation(cli):
    network = gridrel.example("city-rp")
    network = network.with_changes(network.loads[0].id, max_failure_rate_per_yr=1e-6)
    gridrel.save(network, "net.xml")
    (broken,) = json.loads(cli("analyze net.xml --format json").out)["broken_limits"]
    data = gridrel.simulate(network, 100, limits={"saifi": 1}).to_dict()
    assert data["loads"][0]["own_limits"][0]["index"] == broken["index"] == "failure_rate_per_yr"
    assert data["limits"][0]["index"] == "saifi"
    assert "This tests single years; analyze tests the mean" in cli("simulate net.xml --years 100").out


def test_keys_of_a_fit(cli):
    data = json.loads(cli("fit networks/bearing-lives.csv --format json").out)
    assert " ".join(data) == "gridrel table failures censored fits best confidence model warnings assumptions"
    assert " ".join(data["best"]) == "law estimator parameters interval log_likelihood aicc largest_gap note"


LOG = "networks/small-town-synthetic-log.csv"
KEYS = {
    "explain networks/rated-feeders.xml --fail W1": {
        "": "network rule stuck element mode steps loads restored_at_once earlier",
        "steps": "time_h opened closed interrupted restored why loadings",
        "loads": "id outage_time_h momentary why limited_by",
    },
    "plan networks/open-loop.xml --budget 1 --overlap 1": {
        "": "network method overlap rule minimize budget chosen cost before after optimal stopped_early frontier "
        "limits_met broken_limits categories",
        "chosen": "measure element opens cost gain",
        "frontier": "cost value",
    },
    f"history {LOG} --customers 2400 --by year": {
        "": "log customers first_day last_day momentary_limit_h rows rows_left_out system without_major_events planned "
        "unplanned major_event_days threshold_saidi_h groups feeders causes",
        "groups": "by name rows saifi saidi_h caidi_h asai maifi without_major_events",
    },
    f"calibrate networks/small-town.xml {LOG} -o out.xml": {
        "": "network log first_day last_day events types elements times before after observed feeders unmatched",
        "types": "id attribute failures exposure before after low high error_factor other_rates",
        "feeders": "id customers events expected_events before after observed disagrees",
    },
}


@pytest.mark.parametrize("command", KEYS, ids=lambda command: command.split()[0])
def test_keys_of_a_command(cli, command):
    data = json.loads(cli(f"{command} --format json").out)
    for part, keys in KEYS[command].items():
        common = [] if part else ["gridrel", "warnings", "assumptions"]
        assert set(data[part][0] if part else data) == {*keys.split(), *common}


def test_the_help_gives_the_status_of_an_interruption(cli):
    assert "130" in cli("--help").out
