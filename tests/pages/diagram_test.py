"""manyways view, in a browser."""

import re

import pytest
from selenium.webdriver import Keys

from tests.pages.picture import DARK, WHITE
from tests.pages.runs import EMPTY, FAILING, HOSTILE, STALE_READ, STRANGER, XRING, dump, events_of, manyways, record
from tests.support.process import new_folder
from tests.support.runtimes import Dist, Net, Sim, replay


def view(trace, *flags):
    file = new_folder() / "diagram.html"
    manyways("view", trace, file, *flags)
    return file


def in_view(page):
    """The times, and the counts of events and messages."""
    found = re.match(r"(\S+) s to (\S+) s: (\S+) events? and (\S+) messages?", page.text("#status"))
    return [float(number.replace(",", "")) for number in found.groups()]


def chosen(page):
    return int(page.text("#event").split()[1])


def controls_and_picture(page):
    boxes = page.run("return [...document.querySelectorAll('.filters input')].map((box) => box.checked)")
    fields = [page.value("#search"), page.value("#nodes")]
    picture = page.run("return document.getElementById('canvas').toDataURL()")
    return boxes, fields, page.texts("#found, #event, #status"), hash(picture)


def guilty_event(trace):
    return replay(STALE_READ, trace, status=1).summary["replay"]["violation"]["event"]


def sends_of(events):
    """The sending event, by the sender and its count."""
    return {
        (event["node"], output["count"]): event
        for event in events
        for output in event["outputs"]
        if "to" in output and "count" in output
    }


@pytest.fixture(scope="module")
def failure():
    trace, outcome = record(Sim(), STALE_READ, FAILING, status=1)
    return trace, view(trace), outcome.summary


def test_it_opens_at_the_event_that_breaks_the_property(page, failure):
    trace, file, summary = failure
    page.open(file)
    assert summary["properties"]["linearizable"]["explanation"] in page.text("#finding")
    assert chosen(page) == guilty_event(trace)
    assert page.text("#input").startswith("raft.Answer { status: DONE") and page.text("#input").endswith("from #4")
    assert "publishes manyways.Completion {" in page.text("#panel")
    begin, end, _, _ = in_view(page)
    assert begin < summary["properties"]["linearizable"]["at_seconds"] < end < begin + 0.5


def test_so_does_that_of_ranks_and_that_with_a_replays_summary(page, tmp_path):
    trace, _ = record(Dist(2), STALE_READ, FAILING, status=1)
    assert chosen(page.open(view(trace))) == guilty_event(trace)
    (trace / "findings.json").unlink()
    assert page.open(view(trace)).texts("#finding") == []
    replay(STALE_READ, trace, f"--summary={tmp_path}/s.json", status=1)
    assert chosen(page.open(view(trace, f"--summary={tmp_path}/s.json"))) == guilty_event(trace)


def test_the_causal_past_is_all_that_happened_before(page, failure):
    trace, file, _ = failure
    events = events_of(trace)
    sends, pasts, latest = sends_of(events), {}, {}
    for event in events:
        past = latest.get(event["node"], set()) | {event["event"]}
        if event["kind"] == "message":
            past |= pasts[sends[event["from"], event["count"]]["event"]]
        latest[event["node"]] = pasts[event["event"]] = past
    page.open(file)
    for keys in ("", "c", "cc", "jjj", "l"):
        page.press(keys)
        assert f"has {len(pasts[chosen(page)]) - 1} events" in page.text("#past")
    assert len(pasts[chosen(page)]) < chosen(page) - 20


def test_a_click_chooses_an_event_or_its_arrow(page, failure):
    page.open(failure[1])
    answer, (x1, y1) = chosen(page), page.centre_of("#cursor")
    lit = page.pixels_of(page.find("#canvas"), "ink")
    page.press("c")
    command, (x0, y0) = chosen(page), page.centre_of("#cursor")
    page.press(Keys.ESCAPE)
    assert page.texts("#event") == []
    page.click_at(x0, y0)
    assert chosen(page) == command and page.text("#input").startswith("raft.Command {")
    page.click_at(0.3 * x0 + 0.7 * x1, 0.3 * y0 + 0.7 * y1)
    assert chosen(page) == answer and page.pixels_of(page.find("#canvas"), "ink") == lit


def test_it_zooms_and_pans_by_mouse_and_by_keys(page, failure):
    trace, file, summary = failure
    page.open(file)
    begin, end, _, _ = in_view(page)
    span = end - begin
    page.press("+")
    assert in_view(page)[1] - in_view(page)[0] == pytest.approx(span / 2, rel=1e-3)
    page.press("-", Keys.LEFT)
    assert in_view(page)[0] < begin and in_view(page)[1] - in_view(page)[0] == pytest.approx(span, rel=1e-3)
    begin = in_view(page)[0]
    page.drag(500, 400, -200, 0)
    assert begin + span / 6 < in_view(page)[0] < begin + span / 3
    page.turn_wheel(500, 400, -500)
    assert in_view(page)[1] - in_view(page)[0] < span / 2
    page.press("0")
    assert in_view(page)[2:] == [len(events_of(trace)), summary["messages"]]
    page.find("#failure").click()
    assert in_view(page)[1] - in_view(page)[0] == pytest.approx(span, rel=1e-3)


def test_filters_leave_out_losses_types_and_nodes(page, failure):
    trace, file, summary = failure
    events = events_of(trace)
    page.open(file).press("0")
    page.find("[name=losses]").click()
    assert in_view(page)[3] == summary["messages"] - summary["dropped"]["lost"]
    page.find("[name=losses]").click()
    page.find("[name='raft.Answer']").click()
    answers = sum(
        output["type"] == "raft.Answer"
        for event in events
        for output in event["outputs"]
        if "to" in output and "count" in output
    )
    assert in_view(page)[3] == summary["messages"] - answers < summary["messages"]
    page.find("#nodes").send_keys("0-1, client")
    assert in_view(page)[2] == sum(event["node"] in (0, 1, 5, 6) for event in events)


def test_a_search_goes_from_match_to_match(page, failure):
    trace, file, _ = failure
    leads = [event["event"] for event in events_of(trace) if "logs" in event]
    page.open(file).press("/", "LEADS term", Keys.ENTER)
    assert page.text("#found") == "2 matches" and chosen(page) == leads[0]
    page.press(Keys.ESCAPE, "n")
    assert chosen(page) == leads[1] and "logs: leads term 2" in page.text("#panel")
    assert "partition from #4" in page.text("#panel") and "to #4 never arrives" in page.text("#panel")


def test_a_search_finds_words_from_anywhere_in_one_event(page, failure):
    trace, file, _ = failure
    leaders = [event for event in events_of(trace) if "logs" in event]
    page.open(file)
    counts = {"term leads": 2, "leads   TERM": 2, '"leads term"': 2, '"term leads"': 0, "leads raft.Answer": 0}
    for query, count in counts.items():
        page.type_into("#search", query, then="")
        assert page.text("#found") == f"{count} matches", query
    page.type_into("#search", "Completion raft.Answer", then="")
    assert int(page.text("#found").split()[0]) > 1
    page.type_into("#search", f'"leads term 2" #{leaders[1]["node"]} server')
    assert (page.text("#found"), chosen(page)) == ("1 match", leaders[1]["event"])


def test_back_and_forward_bring_the_controls_and_the_picture_together(page, failure):
    page.open(failure[1])
    changes = [
        lambda: page.find("[name='raft.Answer']").click(),
        lambda: page.find("#nodes").send_keys("2-6"),
        lambda: page.find("#search").send_keys("leads"),
        lambda: page.find("#panel .link").click(),
        lambda: page.press("--", Keys.LEFT),
    ]
    views = [controls_and_picture(page)]
    for change in changes:
        change()
        views.append(controls_and_picture(page))
        assert views[-1] != views[-2]
    page.leave()
    for expected in reversed(views):
        page.back()
        assert controls_and_picture(page) == expected
    page.forward()
    assert controls_and_picture(page) == views[1]


def test_a_reload_keeps_the_view_unless_the_file_has_another_diagram(page, failure):
    file = view(failure[0])
    page.open(file).find("[name=losses]").click()
    before = controls_and_picture(page)
    page.reload()
    assert controls_and_picture(page) == before
    manyways("view", failure[0], file, "--max_events=100")
    page.reload()
    assert page.find("[name=losses]").is_selected() and chosen(page) == guilty_event(failure[0])


@pytest.mark.parametrize("width", [1280, 360])
def test_following_a_cause_shows_the_top_of_its_event(page, failure, width):
    page.open(failure[1], width=width)
    # As on a low screen, so that the next event's text needs scrolling too.
    page.run("document.getElementById('panel').style.fontSize = '3rem'")
    top = "return document.getElementById('event').getBoundingClientRect().top - Math.max(0, document.getElementById('panel').getBoundingClientRect().top)"
    page.run("document.querySelector('#panel ul:last-of-type .link').scrollIntoView()")
    assert page.run(top) < 0
    page.find("#panel ul:last-of-type .link").click()
    assert 0 <= page.run(top) < 100


def test_it_is_saved_with_a_title_and_printed_light_from_a_dark_screen(page, failure):
    page.open(failure[1], scheme="dark")
    before = controls_and_picture(page)
    saved = page.save_png("#save", "diagram.png")
    assert {f"Space-time diagram, {page.text('#status').split(':')[0]}", f"raft, {page.text('#about')}"} <= set(saved.texts)
    printed = page.print()
    for picture in (saved, printed):
        assert (picture.background, picture.colours[DARK]) == (WHITE, 0)
    assert page.texts("#panel .link")[0] in " ".join(printed.texts)
    assert controls_and_picture(page) == before


def test_a_crash_is_marked(page):
    trace, _ = record(Sim(), XRING, "--set=joins.over=0s")
    page.open(view(trace, "--since=5s", "--until=7s", "--members=5")).press("0")
    page.find("[name=losses]").click()
    assert page.pixels_of(page.find("#canvas"), "alarm") >= 81
    page.open(view(trace, "--since=5s", "--until=7s", "--members=6")).press("0")
    page.find("[name=losses]").click()
    assert page.pixels_of(page.find("#canvas"), "alarm") == 0


def test_a_large_trace_gives_what_leads_up_to_the_failure(page, failure):
    trace = failure[0]
    total = len(events_of(trace))
    page.open(view(trace, "--max_events=100"))
    assert chosen(page) == guilty_event(trace)
    assert page.text("#omissions").startswith(f"{total - 100} of the trace's {total} events are left out.")
    page.open(view(trace, "--since=1s", "--until=2s", "--members=2,5")).press("0")
    assert in_view(page)[2] == len(dump(trace, "--since=1s", "--until=2s", "--members=2,5"))
    assert "2 of its 7 nodes" in page.text("#omissions") and "not in this excerpt" in page.text("#finding")


def test_a_hundred_thousand_events_of_many_nodes_can_be_used(page):
    trace, _ = record(Sim(), XRING, "--nodes=300", "--duration=6s")
    page.open(view(trace)).press("0")
    assert "256 of its 300 nodes" in page.text("#omissions") and in_view(page)[2] == 100_000
    assert "zoom in for the rest" in page.text("#status")
    page.press("/", "event 90000", Keys.ENTER)
    assert chosen(page) == 90_000


def test_a_run_on_sockets_fits_a_narrow_dark_screen(page):
    trace, outcome = record(Net(), XRING, "--duration=1500ms")
    assert manyways("view", trace).stdout.startswith(f"{trace}/diagram.html: ")
    assert (trace / "diagram.html").stat().st_mode & 0o077 == 0
    page.open(trace / "diagram.html", width=360, scheme="dark").press("0")
    assert not page.scrolls_sideways() and in_view(page)[3] == outcome.summary["messages"]


def test_strangers_text_stays_text(page):
    trace, _ = record(Sim(), STRANGER, "--duration=1s", status=1)
    page.open(view(trace))
    assert page.text("#finding").endswith(f"always {HOSTILE} fails: {HOSTILE}")
    assert f"logs: {HOSTILE}" in page.text("#panel") and "</script><!--<img" in page.text("#input")
    assert page.texts("img") == []
    assert "\x1b" not in manyways("trace", "dump", trace).stdout + manyways("trace", "info", trace).stdout


def test_an_empty_run_says_so(page, failure):
    trace, _ = record(Sim(), STRANGER, scenario=EMPTY)
    assert page.open(view(trace)).text("#empty") == "The run is empty: no node had an event"
    assert page.open(view(failure[0], "--since=1h")).text("#empty").startswith("This excerpt is empty")


def test_bad_input_is_refused(failure, tmp_path):
    trace = failure[0]
    Sim().run(XRING, f"--summary={tmp_path}/other.json")
    (tmp_path / "cut.json").write_text('{\n"protocol": "raft",\n"seed"')
    for words, message in [
        ([tmp_path], "no .trace file here"),
        ([trace, trace / "sim-000001.trace"], "a part of a trace"),
        ([trace, "--members=7"], "--members: "),
        ([trace, "--max_events=0"], "--max_events: must be from 1 to 500000"),
        ([trace, f"--summary={tmp_path}/other.json"], "other.json: is the summary of another run"),
        ([trace, f"--summary={tmp_path}/cut.json"], "cut.json:3: the JSON ends too early"),
    ]:
        assert message in manyways("view", *words, status=2).stderr
