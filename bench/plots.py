"""The plots of the sections' times."""


def _axes(height):
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6.4, height), layout="constrained")
    axes.grid(alpha=0.3)
    return figure, axes


def _save(figure, path):
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")  # where it covers nothing
    figure.savefig(path, dpi=100)


def cactus(path, title, curves):
    """`curves` maps a label to solving times, with None for an instance that was not solved."""
    figure, axes = _axes(height=4.4)
    for (label, times), marker in zip(curves.items(), "osD^vPX", strict=False):
        finished = sorted(max(seconds, 1e-3) for seconds in times if seconds is not None)
        axes.plot(range(1, len(finished) + 1), finished, marker=marker, markersize=3, label=label)
    axes.set(title=title, xlabel="instances solved", ylabel="solver seconds for each", yscale="log")
    _save(figure, path)


def dots(path, names, series, limit):
    """A line for each name, the first at the top. `series` maps a label to a time for each."""
    figure, axes = _axes(height=1.2 + 0.19 * len(names))
    for (label, times), marker, colour in zip(series.items(), "xoD", ("0.3", "C0", "C1"), strict=True):
        axes.plot(times, names, marker, color=colour, markersize=5, alpha=0.85, label=label)
    axes.axvline(limit, color="0.5", linestyle=":")
    axes.set(xscale="log", xlabel="seconds; the dotted line is the limit", ylim=(len(names), -1))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(axis="y", labelsize="x-small")
    _save(figure, path)
