from components.widgets import charts


def words(*traces, **layout):
    return getattr(charts.chart(traces, 100, **layout), "aria-label")


def test_a_short_series_is_told_whole_and_never_as_certain():
    bars = charts.bars(["a", "b", "c"], [0, 0.25, 1], "red", name="Share")
    told = words(bars, xaxis=charts.axis("A & B"), yaxis=charts.axis("Chance", **charts.PERCENT))
    assert told == "A & B → Chance; Share a → <1%, b → 25%, c → >99%"


def test_a_long_line_keeps_its_peak_and_a_cloud_is_only_named():
    xs = range(101)
    line = charts.line(xs, [-900 if x == 33 else 1 for x in xs])
    cloud = charts.points(xs, xs, {}, name="Cases")
    assert words(line, cloud) == "0 → 1, 25 → 1, 33 → -900, 50 → 1, 75 → 1, 100 → 1; Cases"
