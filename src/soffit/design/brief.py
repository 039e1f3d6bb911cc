"""What a design starts from: the member as it was given, and which parts of it may be chosen."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..codes import CODES
from ..model.member import MemberData
from .cage import SECONDARY, Cage
from .stock import Stock


@dataclass(frozen=True)
class Brief:
    """A member to design. Its empty faces are chosen, and so is any size that its sections list as `left_out`."""

    member: MemberData
    stock: Stock
    # For the left and the right end, whether the user has said how the bars finish there.
    has_ends: tuple[bool, bool] = (False, False)
    # Whether the sizes to choose again are real, so that any loads which include self-weight were found with them.
    has_size: bool = True
    # Whether some bottom bars may stop short. They may not in beams that are to share a type.
    stops_bottom_bars: bool = True

    @cached_property
    def given(self) -> Cage:
        """The bars that were given."""
        return Cage.of(self.member)

    @cached_property
    def start(self) -> MemberData:
        """The member as every trial takes it: with drawn lengths, and with its strength checked."""
        spans = tuple(replace(span, bars=replace(span.bars, lengths="drawn")) for span in self.member.spans)
        member = with_strength_rules(replace(self.member, spans=spans))
        return replace(member, strength=member.strength.model_copy(update={"governs": True}))

    @property
    def chooses_size(self) -> bool:
        """Whether a depth or a width is to be chosen."""
        return any(span.section.left_out for span in self.member.spans)

    @cached_property
    def has_fixed_lengths(self) -> bool:
        """Whether some bars have drawn lengths that were given. Effective lengths may be extended to drawn ones."""
        has_lengths = self.member.has_extra_bars or any(support.reach for support in self.given.supports)
        return self.member.is_drawn and has_lengths

    def keep(self, cage: Cage) -> Cage:
        """The `cage`, with whatever was given put back as it was."""
        spans = []
        for bars, given in zip(cage.spans, self.given.spans, strict=True):
            kept = {name: getattr(given, name) for name in ("bottom", "top", *SECONDARY) if getattr(given, name)}
            kept["stirrups"] = tuple(old or new for old, new in zip(given.stirrups, bars.stirrups, strict=True))
            if given.extra and self.has_fixed_lengths:
                kept["extra"] = given.extra
            spans.append(bars._replace(**kept))
        supports = list(cage.supports)
        for index, support in enumerate(self.given.supports):
            if support.top is not None:
                supports[index] = supports[index]._replace(top=support.top)
            if support.reach and self.has_fixed_lengths:
                supports[index] = supports[index]._replace(reach=support.reach)
        for index in (index for index, is_given in zip((0, -1), self.has_ends, strict=True) if is_given):
            supports[index] = supports[index]._replace(ends=self.given.supports[index].ends)
        return Cage(tuple(spans), tuple(supports))


def with_strength_rules(member: MemberData) -> MemberData:
    """The member, with the strength rules that its code borrows if that code's own rules are not known."""
    code = CODES[member.code]
    if not code.borrowed_strength or member.strength.rules:
        return member
    return replace(member, strength=member.strength.model_copy(update={"rules": code.strength.key}))
