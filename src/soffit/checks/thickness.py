"""Minimum thickness, or the span/depth ratio: the rules that may replace a calculation of deflection."""

from ..analysis.member.beam import Beam
from ..analysis.sections.critical import Sections, of_span
from ..codes.inputs import SpanSection
from ..model.formula import part


def check_thickness(beam: Beam, sections: Sections | None) -> None:
    """Check the code's rule. It is advisory, unless there are no loads and so no `sections`."""
    span_section = None
    if sections:
        compression_steel, width, d = of_span(sections, lambda section: section.compression_ratio_terms)
        span_section = SpanSection(
            d=d,
            web=beam.outline.b,
            width=width,
            flange_thickness=of_span(sections, lambda section: section.stack.thickness[0]),
            tension_steel=of_span(sections, lambda section: section.face.area),
            compression_steel=compression_steel,
        )
    with part("Minimum thickness"):
        beam.code.thickness(beam.batch, beam.log, beam.layout, span_section)
