import type { Attribute, Relation, TextValues } from '../../index.js';
import { type Usage, usageOf } from '../../records/usage.js';
import type { Layout } from '../api.js';

const RECORDS_LOOKED_AT = 400;
const MOST_COLUMNS = 7;
const MOST_FACETS = 6;

/** Words in an attribute's name that give away its part in a caption, the surest first. */
const TITLE = [/^title$/i, /^(name|caption|headline)$/i, /title/i];
const MAKER = /artist|author|creator|maker|contributor|photographer/i;
const DATE = [/^(object)?_?(date|year)(text)?$/i, /^(made|created|published)$/i];
const KIND = /subject|tag|keyword|categor|department|classification|medium|movement|genre/i;

/** What an attribute's values are like, in the records looked at. */
interface Profile extends Usage {
  readonly attribute: Attribute;
  /** What each record has there. */
  readonly cells: readonly string[];
  /** The share of values that another record has too. */
  readonly shared: number;
  /** Mostly numbers or addresses, which tell a reader little. */
  readonly isCode: boolean;
}

function profileOf(attribute: Attribute, records: readonly TextValues[]): Profile {
  const usage = usageOf(attribute, records);
  const shareOf = (test: (text: string) => boolean) => usage.lists.flat().filter(test).length / (usage.values || 1);
  return {
    ...usage,
    attribute,
    cells: usage.lists.map((list) => list.join('\n')),
    shared: shareOf((text) => usage.counts.get(text)! > 1),
    isCode: shareOf((text) => /^(https?:|[\d.|\s-]+$|true$|false$)/i.test(text)) > 0.5,
  };
}

/** Leaves out what only repeats an earlier attribute in other words, as an artist's dates do the name. */
function withoutEchoes(profiles: readonly Profile[]): Profile[] {
  const kinds = (cells: readonly string[]) => new Set(cells).size;
  const echoes = (a: Profile, b: Profile) =>
    kinds(a.cells.map((cell, at) => `${cell}\0${b.cells[at]}`)) <= 1.1 * Math.min(kinds(a.cells), kinds(b.cells));
  return profiles.filter(
    (one, at) => one.shared < 0.3 || !profiles.slice(0, at).some((other) => other.shared >= 0.3 && echoes(one, other)),
  );
}

function captionOf(profiles: readonly Profile[]): Profile[] {
  const usual = profiles.filter(({ filled }) => filled >= 0.5);
  const named = (patterns: readonly RegExp[], among: readonly Profile[]) =>
    patterns.flatMap((pattern) => among.filter(({ attribute }) => pattern.test(attribute.name)))[0];
  const words = usual.filter(({ attribute, isCode }) => attribute.type === 'string' && !isCode);
  const outer = words.filter(({ attribute }) => !attribute.parent);
  const title = named(TITLE, outer) ?? outer.find(({ shared }) => shared < 0.5) ?? usual[0];
  const makers = words.filter(({ attribute }) => MAKER.test(attribute.path));
  const maker = named([/name/i], makers) ?? makers[0];
  const second = maker ?? words.find((one) => one !== title && !one.attribute.repeats && one.meanLength <= 40);
  const date =
    named(DATE, usual) ??
    usual.find(({ attribute: { type, aliases } }) => type === 'date' || aliases.some((alias) => DATE[0]!.test(alias)));
  return [...new Set([title, second, date])].filter((profile) => profile !== undefined);
}

/** A good facet is one that most records have, whose values recur, and of which no one value is nearly all. */
function facetsOf(profiles: readonly Profile[], caption: readonly Profile[]): Profile[] {
  const score = (one: Profile) =>
    one.filled * one.shared * Math.min(1, 3 * (1 - one.commonest)) * (one.isCode ? 0.25 : 1) +
    (one.attribute.choices || KIND.test(one.attribute.name) || one === caption[1] ? 0.5 : 0);
  const fit = profiles.filter(
    (one) => one !== caption[0] && !one.attribute.excluded && one.distinct > 1 && one.meanLength <= 45,
  );
  const best = withoutEchoes(fit)
    .filter((one) => one.shared >= 0.3 && score(one) >= 0.3)
    .sort((a, b) => score(b) - score(a))
    .slice(0, MOST_FACETS);
  return profiles.filter((one) => best.includes(one));
}

const suggested = new WeakMap<Relation, { readonly key: string; readonly layout: Layout }>();

/** A Schema says nothing of how a record is to be shown, so that is guessed from names and from some records. */
export async function suggestLayout(relation: Relation, count: number): Promise<Layout> {
  // A small relation changes its character with each record; a large one only when it has doubled.
  const key = `${Math.round(Math.log2(count))} ${relation.schema.text}`;
  const known = suggested.get(relation);
  if (known?.key === key && count > RECORDS_LOOKED_AT) return known.layout;

  const ids = (await relation.keys()).toArray();
  const step = Math.max(1, ids.length / RECORDS_LOOKED_AT);
  const records: TextValues[] = [];
  for (let at = 0; at < ids.length; at += step) records.push((await relation.get(ids[Math.floor(at)]!))?.values ?? {});
  const profiles = relation.schema.all
    .filter(({ type }) => type !== 'group' && type !== 'image' && type !== 'region')
    .map((attribute) => profileOf(attribute, records));

  const caption = captionOf(profiles);
  const facets = facetsOf(profiles, caption);
  const telling = withoutEchoes(profiles).filter(
    ({ filled, commonest }) => filled >= 0.5 && (commonest < 0.9 || count < 10),
  );
  const columns = [
    ...new Set([
      ...caption,
      ...telling.filter(({ attribute }) => attribute.unique),
      ...facets.filter(({ filled }) => filled >= 0.5),
      ...telling,
    ]),
  ];
  const paths = (some: readonly Profile[]) => some.map(({ attribute }) => attribute.path);
  const layout = { caption: paths(caption), columns: paths(columns.slice(0, MOST_COLUMNS)), facets: paths(facets) };
  suggested.set(relation, { key, layout });
  return layout;
}
