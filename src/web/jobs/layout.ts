import type { Attribute } from '../../index.js';
import type { Usage } from '../../records/roles/usage.js';
import type { ReadingRelation } from '../../relation/reading-relation.js';
import {
  type GuessedRoles,
  holdsCodes,
  isCalled,
  KIND,
  RECORDS_LOOKED_AT,
  rolesOf,
  USUAL,
} from '../../relation/roles.js';
import { holdsFacts } from '../../schema/labels.js';
import type { Layout } from '../api.js';

const MOST_COLUMNS = 7;
const MOST_FACETS = 6;
/** The most characters, on average, of a value that fits under a title or beside a count. */
const SHORT = { byline: 40, facet: 45 };
/** Where a smaller share of the values recur, choosing one of them finds next to nothing. */
const RECURRING = 0.3;
const FACET_SCORE = {
  /** A factor: few people browse by numbers or web addresses. */
  codes: 0.25,
  /** Added where the Schema, the name or the caption says that people think of records by it. */
  named: 0.5,
  /** Lower than `named`, so that such an attribute is offered even if few records have it. */
  least: 0.3,
};

/** What an attribute's values are like, in the records looked at. */
interface Profile extends Usage {
  readonly attribute: Attribute;
  /** What each record has there. */
  readonly cells: readonly string[];
  /** The share of values that another record has too. */
  readonly shared: number;
}

function profileOf(attribute: Attribute, usage: Usage): Profile {
  const shared = usage.lists.flat().filter((text) => usage.counts.get(text)! > 1).length / (usage.values || 1);
  return { ...usage, attribute, cells: usage.lists.map((list) => list.join('\n')), shared };
}

/** Leaves out what only repeats an earlier attribute in other words, as an artist's dates do the name. */
function withoutEchoes(profiles: readonly Profile[]): Profile[] {
  const kinds = (cells: readonly string[]) => new Set(cells).size;
  const echoes = (a: Profile, b: Profile) =>
    kinds(a.cells.map((cell, at) => `${cell}\0${b.cells[at]}`)) <= 1.1 * Math.min(kinds(a.cells), kinds(b.cells));
  return profiles.filter(
    (one, at) =>
      one.shared < RECURRING || !profiles.slice(0, at).some((other) => other.shared >= RECURRING && echoes(one, other)),
  );
}

/** What goes under the title: the maker and the date. Where most records lack those, any short text and any date. */
function bylineOf(profiles: readonly Profile[], { roles }: GuessedRoles): (Profile | undefined)[] {
  const usual = profiles.filter(({ attribute, filled }) => filled >= USUAL && !roles.title.includes(attribute));
  const isShortText = (one: Profile) =>
    one.attribute.type === 'string' && !one.attribute.repeats && one.meanLength <= SHORT.byline && !holdsCodes(one);
  return [
    usual.find(({ attribute }) => roles.maker.includes(attribute)) ?? usual.find(isShortText),
    usual.find(({ attribute }) => roles.date.includes(attribute)) ??
      usual.find(({ attribute }) => attribute.type === 'date'),
  ];
}

/** A good facet is one that most records have, whose values recur, and of which no one value is nearly all. */
function facetsOf(
  profiles: readonly Profile[],
  title: readonly Attribute[],
  named: readonly (Attribute | undefined)[],
): Profile[] {
  const score = (one: Profile) =>
    one.filled *
      one.shared *
      Math.min(1, 3 * (1 - one.commonest)) *
      (holdsCodes(one) && !one.attribute.link ? FACET_SCORE.codes : 1) +
    (one.attribute.choices || isCalled(one.attribute, KIND) || named.includes(one.attribute) ? FACET_SCORE.named : 0);
  const fit = profiles.filter(
    ({ attribute, distinct, meanLength }) =>
      !title.includes(attribute) && !attribute.excluded && distinct > 1 && meanLength <= SHORT.facet,
  );
  const best = withoutEchoes(fit)
    .filter((one) => one.shared >= RECURRING && score(one) >= FACET_SCORE.least)
    .sort((a, b) => score(b) - score(a))
    .slice(0, MOST_FACETS);
  return profiles.filter((one) => best.includes(one));
}

/** What the histogram is of: the date that most records have. Where that is text, a year often stands beside it. */
function timelineOf(profiles: readonly Profile[], { roles }: GuessedRoles): Attribute | undefined {
  const isYear = (text: string) => /^(1\d|20)\d\d$/.test(text);
  const holdsYears = ({ attribute, lists, values }: Profile) =>
    attribute.type === 'integer' && !attribute.unique && lists.flat().filter(isYear).length >= USUAL * values;
  const fit = profiles
    .filter(
      ({ attribute, filled, distinct }) => !attribute.excluded && !attribute.link && filled >= USUAL && distinct > 1,
    )
    .filter((one) => one.attribute.type === 'date' || holdsYears(one))
    .map(({ attribute }) => attribute);
  // One in a group, such as a maker's year of birth, is not the record's own.
  return roles.date.find((one) => fit.includes(one)) ?? fit.find(({ parent }) => !parent);
}

const suggested = new WeakMap<ReadingRelation, { readonly key: string; readonly layout: Layout }>();

export async function suggestLayout(relation: ReadingRelation, count: number): Promise<Layout> {
  // A small relation changes its character with each record; a large one only when it has doubled.
  const key = `${Math.round(Math.log2(count))} ${relation.schema.text}`;
  const known = suggested.get(relation);
  if (known?.key === key && count > RECORDS_LOOKED_AT) return known.layout;

  const guessed = await rolesOf(relation);
  const { title, medium } = guessed.roles;
  const profiles = relation.schema.all
    .filter(holdsFacts)
    .map((attribute) => profileOf(attribute, guessed.usage(attribute)));

  const [maker, date] = bylineOf(profiles, guessed);
  const caption = [...new Set([...title, maker?.attribute, date?.attribute])].filter((one) => one !== undefined);
  const facets = facetsOf(profiles, title, [maker?.attribute, ...medium]);
  const telling = withoutEchoes(profiles).filter(
    ({ filled, commonest }) => filled >= USUAL && (commonest < 0.9 || count < 10),
  );
  const others = [
    ...telling.filter(({ attribute }) => attribute.unique),
    ...facets.filter(({ filled }) => filled >= USUAL),
    ...telling,
  ];
  const columns = [...new Set([...caption, ...others.map(({ attribute }) => attribute)])].slice(0, MOST_COLUMNS);
  // A stand-in could be mistaken for the title, so there are none beyond the first choice that most records have.
  const usualTitle = guessed.titles.findIndex((parts) => parts.some((one) => guessed.usage(one).filled >= USUAL));
  const paths = (some: readonly Attribute[]) => some.map(({ path }) => path);
  const layout = {
    titles: guessed.titles.slice(0, Math.max(0, usualTitle) + 1).map(paths),
    caption: paths(caption),
    columns: paths(columns),
    facets: paths([...new Set([timelineOf(profiles, guessed) ?? [], facets.map(({ attribute }) => attribute)].flat())]),
  };
  suggested.set(relation, { key, layout });
  return layout;
}
