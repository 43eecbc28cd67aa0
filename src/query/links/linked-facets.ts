import type { RecordSet } from '../../reading/record-set.js';
import { valueKey } from '../../records/rules.js';
import { commonestSpelling, countFacet, type FacetValue, mostFrequent } from '../facets.js';
import type { Links } from './links.js';
import { holdersOf, textsOf } from './record-values.js';
import { followAll, type Route } from './routes.js';
import { titleOf, titlesOf } from './titles.js';

/** As `countFacet`, for an attribute behind links: a record counts once for a value, however many links lead to it. */
function countBehind({ joins, source, attribute }: Route, set: RecordSet, limit: number, comparedAs = attribute) {
  const tallies = new Map<string, { count: number; last: number; spellings: Map<string, number> }>();
  const held = new Map<number, { text: string; key: string }[]>();
  for (const slot of set.slots()) {
    for (const target of followAll(joins, slot)) {
      if (!held.has(target)) {
        const texts = textsOf(source.snapshot, target, attribute);
        held.set(
          target,
          texts.map((text) => ({ text, key: valueKey(comparedAs, text) })),
        );
      }
      for (const { text, key } of held.get(target)!) {
        if (!tallies.has(key)) tallies.set(key, { count: 0, last: -1, spellings: new Map() });
        const tally = tallies.get(key)!;
        if (tally.last !== slot) tally.count++;
        tally.last = slot;
        tally.spellings.set(text, (tally.spellings.get(text) ?? 0) + 1);
      }
    }
  }
  const counts = new Map(Array.from(tallies, ([key, { count }]) => [key, count]));
  return mostFrequent(counts, limit).map((key) => ({
    value: commonestSpelling(tallies.get(key)!.spellings),
    count: counts.get(key)!,
  }));
}

/** The facet of a link, whose values get their targets' titles, or of an attribute behind links. */
export async function countLinkedFacet(
  links: Links,
  route: Route,
  set: RecordSet,
  limit: number,
): Promise<FacetValue[]> {
  const { source, attribute } = route;
  const join = attribute.link && (await links.join(source, attribute));
  const values =
    route.joins.length > 0
      ? countBehind(route, set, limit, join?.key)
      : countFacet(source.snapshot, set, attribute, limit, join?.key);
  if (!join) return values;
  const { snapshot } = join.to;
  const titles = await titlesOf(join.to);
  const holders = holdersOf(
    snapshot,
    join.key,
    values.map(({ value }) => value),
  );
  return values.map((one, at) => {
    const [slot] = holders[at]!;
    return slot === undefined ? one : { ...one, title: titleOf(snapshot, titles, slot) ?? one.value };
  });
}
