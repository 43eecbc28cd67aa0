import { KeyList } from '../query/key-list.js';
import { type Usage, usageOf } from '../records/usage.js';
import type { TextValues } from '../records/values.js';
import { type Attribute, isInside, type Schema } from '../schema/schema.js';
import type { Relation } from './relation.js';

/** The parts that an attribute can play in a caption or on an envelope. docs/reports.md describes them. */
export const ROLE_NAMES = [
  ...['title', 'picture', 'maker', 'qualifier', 'bio', 'born', 'died', 'date', 'medium', 'dimensions', 'credit'],
  ...['number', 'notes', 'recipient', 'address', 'email'],
] as const;
export type Role = (typeof ROLE_NAMES)[number];

export interface GuessedRoles {
  readonly roles: Record<Role, Attribute[]>;
  /** `roles.title`, and then what can stand in for it where a record has none, the best first. */
  readonly titles: readonly Attribute[][];
  /** What the records that were looked at hold in an attribute. */
  usage(attribute: Attribute): Usage;
}

/** Enough to tell a usual attribute from a rare one, and few enough to read for each report or sheet. */
export const RECORDS_LOOKED_AT = 400;
/** An attribute is usual if this share of records have it. A rare one would leave most captions blank. */
export const USUAL = 0.5;
/** With a smaller share of different values, an attribute names kinds of record and not single ones. */
const TELLS_APART = 0.5;

const MAKER = /artist|author|creator|maker|contributor|photographer|painter|designer|composer/;
/** `Artist`, `Artist/Maker` or `Primary author`, but not `About the artist`. */
const ONLY_MAKER = new RegExp(`^(primary|principal|main)?((${MAKER.source})s?)+\\d?$`);
const RECIPIENT = /recipient|addressee|borrower|lender|donor|member|customer|contact|tenant|owner/;
const ADDRESS = /^(postal|home|mailing)?(address(line)?\d?|street\d?)$/;
const PLACE = /^(city|town|county|state|province|zip(code)?|post(al)?code|country)$/;
/** Words in the name of an attribute that sorts records into kinds. */
export const KIND = /subject|tags?$|keyword|categor|department|classification|movement|genre|culture|room|status/;

const plain = (name: string) => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** Whether its name, label or an alias fits, in small letters and without spaces or punctuation. */
export function isCalled(attribute: Attribute, pattern: RegExp): boolean {
  return [attribute.name, attribute.label, ...attribute.aliases].some((name) => pattern.test(plain(name)));
}

/** Mostly numbers or web addresses, which tell a reader little. */
export function holdsCodes({ lists, values }: Usage): boolean {
  return lists.flat().filter((text) => /^(https?:|[\d.|\s-]+$|true$|false$)/i.test(text)).length > values / 2;
}

/** The roles that every face shows. They go by the whole relation, so that no query changes what a title is. */
export async function rolesOf(relation: Relation): Promise<GuessedRoles> {
  const ids = (await relation.keys()).toArray();
  const step = Math.max(1, ids.length / RECORDS_LOOKED_AT);
  const spread = Array.from({ length: Math.round(ids.length / step) }, (_, at) => ids[Math.floor(at * step)]!);
  const records: TextValues[] = [];
  for await (const { values } of relation.read(KeyList.of(spread))) records.push(values);
  return guessRoles(relation.schema, records);
}

/** A Schema says nothing of what its attributes mean, so that is guessed from their names and some of the records. */
export function guessRoles(schema: Schema, records: readonly TextValues[]): GuessedRoles {
  const usages: Usage[] = [];
  const usage = (attribute: Attribute) => (usages[attribute.index] ??= usageOf(attribute, records));
  const isUsual = (attribute: Attribute) => usage(attribute).filled >= USUAL;

  // Every role is filled from these alone.
  const leaves = schema.all.filter(({ type }) => type !== 'group' && type !== 'region');
  const strings = leaves.filter(({ type }) => type === 'string');
  const outer = strings.filter(({ parent }) => !parent);
  /** The patterns are given from the surest down, but a usual attribute goes before any rare one. */
  const ranked = (among: readonly Attribute[], ...patterns: RegExp[]) => {
    const fitting = patterns.flatMap((pattern) => among.filter((attribute) => isCalled(attribute, pattern)));
    return [...fitting.filter(isUsual), ...fitting];
  };
  const first = (among: readonly Attribute[], ...patterns: RegExp[]) => ranked(among, ...patterns).slice(0, 1);
  const about = (pattern: RegExp) =>
    leaves.filter((leaf) => isCalled(leaf, pattern) || (leaf.parent && isCalled(leaf.parent, pattern)));

  const ofMaker = about(MAKER);
  const maker = first(ofMaker, /displayname$/, /name$/, ONLY_MAKER);
  const [given, family] = [first(strings, /^(first|given|fore)(name)?$/), first(strings, /^(last|family|sur)(name)?$/)];
  const person = family.length > 0 ? [...given, ...family] : [];
  const email = first(strings, /e?mail(address)?$/);
  const addressGroup = schema.all.find((group) => group.type === 'group' && isCalled(group, ADDRESS));
  const [street] = addressGroup ? [] : first(strings, ADDRESS);
  const address = addressGroup
    ? leaves.filter((leaf) => isInside(leaf, addressGroup) && !isCalled(leaf, /phone|mail|fax|type|kind/))
    : leaves.filter(
        (leaf) => street && leaf.parent === street.parent && (isCalled(leaf, ADDRESS) || isCalled(leaf, PLACE)),
      );
  const [reached] = [...address, ...email];
  const beside = strings.filter(({ parent }) => reached && (!parent || isInside(reached, parent))).reverse();
  const named = first(beside, /^(full)?name$/);
  const recipients = [
    named.filter(({ parent }) => parent),
    first(about(RECIPIENT), new RegExp(`^(${RECIPIENT.source})(name)?$`), /^(full)?name$/),
    person,
    named,
  ];

  const tellsApart = (one: Attribute) =>
    isUsual(one) && !one.unique && usage(one).distinct >= TELLS_APART * usage(one).values && !holdsCodes(usage(one));
  const anyTitle = outer.find(tellsApart) ?? outer[0] ?? leaves.find(({ type }) => type !== 'image');
  const singleTitles = new Set([
    ...ranked(outer, /^title$/, /^(full)?name$/, /^(caption|headline)$/, /title/, /^(object|item|product)(name)?$/),
    ...(anyTitle ? [anyTitle] : []),
    ...strings,
  ]);
  // A person's name goes first, because in a list of people "Title" holds "Dr".
  const ownName = person.filter(({ parent, path }) => !parent?.repeats && !MAKER.test(plain(path)));
  const titles = [ownName, ...[...singleTitles].map((one) => [one])].filter(({ length }) => length > 0);
  const [title = []] = titles;

  const rest = leaves.filter((leaf) => !leaf.parent?.repeats && !title.includes(leaf) && !ofMaker.includes(leaf));
  const roles = {
    title,
    picture: leaves.filter(({ type }) => type === 'image'),
    maker: maker.filter((one) => !title.includes(one)),
    qualifier: first(ofMaker, /(prefix|qualifier|attribution)$/, /^role$/),
    bio: first(ofMaker, /bio(graphy)?$/, /nationality$/),
    born: first(ofMaker, /^(born|birth(date|year)?)$/),
    died: first(ofMaker, /^(died|death(date|year)?)$/),
    date: first(rest, /^(object|display)?date(text|d)?$/, /^(year|made|created|published|taken)$/),
    medium: first(rest, /^(medium|materials?|technique)$/),
    dimensions: first(rest, /^(dimensions|measurements)$/),
    credit: first(rest, /^credit(line)?$/),
    number: first(rest, /^(accession|object|inventory|catalog(ue)?)(number|no)$/, /^(accession|shelfmark|reference)$/),
    notes: first(rest, /^(description|notes?|label(text)?|comments?|remarks)$/),
    recipient: recipients.find(({ length }) => length > 0) ?? [],
    address,
    email,
  };
  return { roles, titles, usage };
}
