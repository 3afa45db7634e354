"""The Sage graphics behind ``plots``."""

from collections.abc import Iterable, Sequence
from typing import Any

from .._base.main_thread import require_main_thread
from .._base.matrices import to_columns
from .._base.sage_imports import QQ, Matrix, matrix, sage_part, vector

_MAX_VOLUME_WITH_LATTICE_POINTS = 5000
_BLUE, _ORANGE, _GREY, _FILL = "#0072b2", "#d55e00", "#808080", "#e3f0f8"
# A view from above, along no short lattice vector, so that points rarely hide each other.
_PROJECTION = matrix(QQ, [[-47, 88, 0], [-33, -18, 93]]) / 100
_TOWARDS_VIEWER = _PROJECTION.row(0).cross_product(_PROJECTION.row(1))


def points(coordinates: Sequence[Any], **style: Any) -> Any:
    return _plotter("point", "point2d")(coordinates, **{"zorder": 5, **style})


def line(coordinates: Sequence[Any], **style: Any) -> Any:
    return _plotter("line", "line2d")(coordinates, **style)


def chart(parts: Iterable[Any], labels: tuple[str, str], **options: Any) -> Any:
    """Return the parts in a frame with a grid, and with ticks at integers only."""
    locator = sage_part("matplotlib.ticker", "MaxNLocator", "passagemath-plot")
    ticks = [locator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1) for _ in range(2)]
    grid = {"gridlines": True, "gridlinesstyle": {"color": "#dddddd", "linestyle": "-"}}
    return _figure(parts, frame=True, axes_labels=labels, ticks=ticks, **grid, **options)


def plane_hull(A: Matrix) -> Any:
    hull = _hull(A)
    outline = _plotter("polygon", "polygon2d")(
        _in_cyclic_order(hull), color=_FILL, edgecolor=_BLUE, thickness=1, zorder=2
    )
    dots = [points(group, **style) for group, style in _point_groups(A, hull)]
    width, height = (max(map(abs, row)) for row in A.rows())
    aspect = 1 if max(width, height) <= 2 * min(width, height) else "automatic"
    labels = ("$x_1$", "$x_2$")
    return chart([outline, *dots], labels, aspect_ratio=aspect, axes_pad=0.05, figsize=(6.5, 5.5))


def projected_hull(A: Matrix) -> Any:
    hull = _hull(A)
    parts = []
    for edge in hull.faces(1):
        # Inequalities have inner normals. An edge is seen if one of its two facets is.
        is_seen = any(f.A() * _TOWARDS_VIEWER < 0 for f in edge.ambient_Hrepresentation())
        ends = [_PROJECTION * vertex.vector() for vertex in edge.vertices()]
        style = {"thickness": 1.2} if is_seen else {"thickness": 0.6, "linestyle": ":"}
        parts.append(line(ends, color=_BLUE, **style))
    text = _plotter("text", "text")
    for i, axis in enumerate(_PROJECTION.columns(), start=1):
        tip = axis * max(map(abs, axis * _PROJECTION * A)) / (axis * axis) * 11 / 10
        parts.append(line([(0, 0), tip], color="black", thickness=0.6))
        # Unless text is clipped, Sage crops the picture through the legend.
        parts.append(text(f"$x_{i}$", tip * 11 / 10, color="black", fontsize=14, clip=True))
    for group, style in _point_groups(A, hull):
        parts.append(points([_PROJECTION * vector(point) for point in group], **style))
    return _figure(parts, aspect_ratio=1, axes_pad=0.06, figsize=(6.5, 5.5))


def solid_hull(A: Matrix) -> Any:
    hull = _hull(A)
    solid = hull.plot(point=False, line=_BLUE, polygon={"color": _FILL, "opacity": 0.3})
    dots = _plotter("plot3d.shapes2", "point3d")
    for group, style in _point_groups(A, hull):
        solid += dots(group, color=style["color"], size=style["size"] // 2)
    solid._extra_kwds["axes_labels"] = ["x1", "x2", "x3"]
    return solid


def _plotter(module: str, name: str) -> Any:
    require_main_thread("a plot")
    return sage_part(f"sage.plot.{module}", name, "passagemath-plot")


def _figure(parts: Iterable[Any], **options: Any) -> Any:
    figure = sum(parts, _plotter("graphics", "Graphics")())
    figure.set_aspect_ratio(options.pop("aspect_ratio", "automatic"))
    # Beside the picture, the legend covers no point.
    figure.set_legend_options(loc=(1.02, 0.4), back_color="white", shadow=False, markerscale=1)
    # Matplotlib's fonts lack Sage's default weight, "medium", and it warns of that.
    figure.set_legend_options(font_size=11, font_weight="normal")
    # Sage keeps the options of show() here, and has no public way to set them on a sum.
    figure._extra_kwds = {"axes": False, "axes_labels_size": 1.3, **options}
    return figure


def _hull(A: Matrix) -> Any:
    require_main_thread("a plot")
    polyhedron = sage_part(
        "sage.geometry.polyhedron.constructor", "Polyhedron", "passagemath-polyhedra"
    )
    return polyhedron(vertices=A.augment(-A).columns())


def _in_cyclic_order(polygon: Any) -> list[Any]:
    vertices = [vertex.vector() for vertex in polygon.vertices()]
    half = [v for v in vertices if (v[1], v[0]) > (0, 0)]
    half.sort(key=lambda v: -v[0] / (abs(v[0]) + v[1]))
    return half + [-v for v in half]


def _point_groups(A: Matrix, hull: Any) -> list[tuple[list[Any], dict[str, Any]]]:
    """Return the columns, their negatives and the other lattice points, each with its style."""
    columns = set(to_columns(A))
    negatives = set(to_columns(-A)) - columns
    others = set()
    if hull.volume() <= _MAX_VOLUME_WITH_LATTICE_POINTS:
        others = {tuple(map(int, point)) for point in hull.integral_points()} - columns - negatives
    groups = [
        (columns, {"color": _BLUE, "size": 40, "legend_label": "columns"}),
        (negatives, {"color": _ORANGE, "size": 24, "marker": "D", "legend_label": "negatives"}),
        (others, {"color": _GREY, "size": 10, "legend_label": "other lattice points"}),
    ]
    return [(sorted(group), style) for group, style in groups if group]
