"""The links by which teams report from their phones. No entry holds a link's secret."""

from dataclasses import dataclass

from portquake.journal.entry import Entries, Entry, Fact, Names, entries_of, facts_of


@dataclass(frozen=True)
class LinkChange(Fact):
    changes_shaking = False
    travels = False

    team: str
    link_id: str


@dataclass(frozen=True)
class LinkMade(LinkChange):
    """Its event ties it to one situation."""

    kind = "team_link"

    def words(self, names: Names) -> str:
        return names.t("phone.entry_made", team=self.team)


@dataclass(frozen=True)
class LinkRevoked(LinkChange):
    kind = "team_link_revoked"

    def words(self, names: Names) -> str:
        return names.t("phone.entry_revoked", team=self.team)


def links_in_force(entries: Entries) -> list[Entry[LinkMade]]:
    revoked = {fact.link_id for fact in facts_of(entries, LinkRevoked)}
    return [entry for entry in entries_of(entries, LinkMade) if entry.fact.link_id not in revoked]
