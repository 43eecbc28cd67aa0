// Random queries across links, each with its meaning as a plain join of records that are held in memory.
import { readingsOf } from '../../src/schema/words.js';

const listOf = (value) => (value === undefined ? [] : [value].flat());
const leavesOf = (attribute) => (attribute.type === 'group' ? attribute.children.flatMap(leavesOf) : [attribute]);

function remembered(make) {
  const known = new Map();
  return (given) => (known.has(given) ? known : known.set(given, make(given))).get(given);
}

const wordsOf = remembered((text) => readingsOf(text).flatMap((spans) => spans.map(({ word }) => word)));

/** Reads open relations, given by the names of their folders. */
export async function tablesOf(relations) {
  const tables = {};
  for (const [name, relation] of Object.entries(relations)) {
    const records = (await relation.search('')).map(({ id, values }) => ({ id, values }));
    tables[name] = { name, schema: relation.schema, records, byKey: {} };
  }
  return tables;
}

/** The values of an attribute in a record, or in an instance of a group around it. */
function valuesIn(holder, attribute, level) {
  const holders = attribute.parent === level ? [holder] : valuesIn(holder, attribute.parent, level);
  return holders.flatMap((one) => listOf(one[attribute.name]));
}

/** `random(n)` gives a whole number below n. Each query has its `text`, and tells whether it `holds` for some values. */
export function queryMaker(tables, random) {
  const pick = (list) => list[random(list.length)];
  const targetOf = (table, { link }) => (link.relation === '.' ? table : tables[link.relation]);
  const keyOf = (table, link) => targetOf(table, link).schema.find(link.link.key)[0];
  const folded = (key, text) => (key.type === 'integer' ? String(Number(text)) : text.toLowerCase());
  const follow = (table, link, text) => {
    const [target, key] = [targetOf(table, link), keyOf(table, link)];
    if (!target.byKey[key.name]) {
      const byKey = new Map();
      for (const { values } of target.records) {
        for (const one of valuesIn(values, key))
          byKey.set(folded(key, one), [...(byKey.get(folded(key, one)) ?? []), values]);
      }
      target.byKey[key.name] = byKey;
    }
    return target.byKey[key.name].get(folded(key, text)) ?? [];
  };
  const example = (table, attribute) => pick(valuesIn(pick(table.records)?.values ?? {}, attribute));
  const allLeaves = (table) => table.schema.attributes.flatMap(leavesOf);
  const wordIn = (table, attribute) =>
    pick(wordsOf(example(table, attribute) ?? '').filter((word) => /^[a-z]{4,}$/.test(word))) ?? 'nothing';
  const hasWord = (values, attribute, word, level) =>
    valuesIn(values, attribute, level).some((text) => wordsOf(text).includes(word));
  const anyTarget = (table, link, level, holds) => {
    const known = remembered(holds);
    return (values) => valuesIn(values, link, level).some((text) => follow(table, link, text).some(known));
  };
  /** The word in these attributes, or one step away. */
  const withWord = (table, attributes, word, level) => {
    const behind = attributes
      .filter(({ link }) => link)
      .map((link) =>
        anyTarget(table, link, level, (far) => allLeaves(targetOf(table, link)).some((one) => hasWord(far, one, word))),
      );
    return (values) =>
      attributes.some((one) => hasWord(values, one, word, level)) || behind.some((holds) => holds(values));
  };

  /** A term that starts with an attribute's name. */
  function named(table, attribute, level, depth) {
    const name = level ? attribute.name : attribute.path;
    const some = (test) => (values) => valuesIn(values, attribute, level).some(test);
    if (random(8) === 0) return { text: `${name}:*`, holds: some(() => true) };
    if (attribute.type === 'group') {
      const inner = query(table, attribute, depth - 1);
      return { text: `${name}(${inner.text})`, holds: some(inner.holds) };
    }
    if (attribute.type === 'integer') {
      const bound = Number(example(table, attribute) ?? 5);
      return random(2)
        ? { text: `${name}<${bound}`, holds: some((text) => Number(text) < bound) }
        : { text: `${name}>=${bound}`, holds: some((text) => Number(text) >= bound) };
    }
    if (!attribute.link) {
      const word = wordIn(table, attribute);
      return { text: `${name}:"${word}"`, holds: withWord(table, [attribute], word, level) };
    }
    const target = targetOf(table, attribute);
    const way = depth > 0 ? random(5) : random(2);
    if (way === 0) {
      const [key, text] = [keyOf(table, attribute), example(table, attribute) ?? '0'];
      const isSame = (own) =>
        own.toLowerCase() === text.toLowerCase() ||
        (folded(key, own) === folded(key, text) && follow(table, attribute, own).length > 0);
      return { text: `${name}="${text}"`, holds: some(isSame) };
    }
    if (way === 1) {
      const word = wordIn(target, pick(allLeaves(target)));
      return { text: `${name}:"${word}"`, holds: withWord(table, [attribute], word, level) };
    }
    const inner =
      way === 2
        ? named(target, pick(usable(target.schema.all)), undefined, depth - 1)
        : query(target, undefined, depth - 1);
    const text = way === 2 ? `${name}.${inner.text}` : `${name}(${inner.text})`;
    return { text, holds: anyTarget(table, attribute, level, inner.holds) };
  }

  const usable = (attributes) => attributes.filter(({ type }) => type !== 'date');

  function under(table, parent) {
    const key = keyOf(table, parent);
    const top = example(table, key) ?? '0';
    const holds = (values) => {
      const line = new Set([values]);
      for (const one of line) {
        if (follow(table, parent, top).includes(one)) return true;
        for (const text of valuesIn(one, parent)) for (const above of follow(table, parent, text)) line.add(above);
      }
      return false;
    };
    return { text: `under:"${top}"`, holds };
  }

  function linked(table, from, depth) {
    const inner = query(from, undefined, depth - 1);
    const links = from.schema.all.filter((one) => one.link && targetOf(from, one) === table);
    const reached = new Set(
      from.records
        .filter(({ values }) => inner.holds(values))
        .flatMap(({ values }) =>
          links.flatMap((link) => valuesIn(values, link).flatMap((text) => follow(from, link, text))),
        ),
    );
    return { text: `linked:${from.name}(${inner.text})`, holds: (values) => reached.has(values) };
  }

  function term(table, level, depth) {
    const way = level ? 0 : random(6);
    const parent = table.schema.all.find(({ role }) => role === 'parent');
    const linkers = Object.values(tables).filter((from) =>
      from.schema.all.some((one) => one.link && targetOf(from, one) === table),
    );
    if (way === 1 && parent) return under(table, parent);
    if (way === 2 && depth > 0 && linkers.length > 0) return linked(table, pick(linkers), depth);
    if (way === 3) {
      const source = pick(Object.values(tables));
      const word = wordIn(source, pick(allLeaves(source)));
      return { text: `"${word}"`, holds: withWord(table, allLeaves(table), word) };
    }
    const attributes = usable(level?.children ?? table.schema.all);
    const links = attributes.filter(({ link }) => link);
    return named(table, pick(links.length > 0 && random(2) ? links : attributes), level, depth);
  }

  function query(table, level, depth) {
    const way = random(6);
    const first = term(table, level, depth);
    if (way > 2) return first;
    if (way === 0) return { text: `not ${first.text}`, holds: (values) => !first.holds(values) };
    const second = term(table, level, depth);
    return way === 1
      ? { text: `${first.text} and ${second.text}`, holds: (values) => first.holds(values) && second.holds(values) }
      : { text: `${first.text} or ${second.text}`, holds: (values) => first.holds(values) || second.holds(values) };
  }

  return () => {
    const table = pick(Object.values(tables));
    const { text, holds } = query(table, undefined, 2);
    return { relation: table.name, text, ids: table.records.filter(({ values }) => holds(values)).map(({ id }) => id) };
  };
}

export function seededRandom(seed) {
  let state = seed >>> 0;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}
