import {
  type Attribute,
  isInside,
  leavesOf,
  type Schema,
  type Role as StatedRole,
  withRole,
} from '../../schema/schema.js';
import type { TextValues } from '../values.js';
import { type Usage, usageOf } from './usage.js';

/** The parts that an attribute can play in a caption or on an envelope. docs/reports.md describes them. */
export const ROLE_NAMES = [
  ...['title', 'picture', 'maker', 'qualifier', 'bio', 'born', 'died', 'date', 'medium', 'dimensions', 'credit'],
  ...['number', 'notes', 'recipient', 'address', 'email', 'items'],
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

/** What the attributes that tell of a maker's life are called, the surest name first. */
export const LIFE = {
  bio: [/bio(graphy)?$/, /nationality$/],
  born: [/^(born|birth(date|year)?)$/],
  died: [/^(died|death(date|year)?)$/],
};

const plain = (name: string) => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** Whether its name, label or an alias fits, in small letters and without spaces or punctuation. */
export function isCalled(attribute: Attribute, pattern: RegExp): boolean {
  return [attribute.name, attribute.label, ...attribute.aliases].some((name) => pattern.test(plain(name)));
}

/** Mostly numbers or web addresses, which tell a reader little. */
export function holdsCodes({ lists, values }: Usage): boolean {
  return lists.flat().filter((text) => /^(https?:|[\d.|\s-]+$|true$|false$)/i.test(text)).length > values / 2;
}

/** What the Schema does not say by `role` is guessed from the attributes' names and some of the records. */
export function guessRoles(schema: Schema, records: readonly TextValues[]): GuessedRoles {
  const usages: Usage[] = [];
  const usage = (attribute: Attribute) => (usages[attribute.index] ??= usageOf(attribute, records));
  const isUsual = (attribute: Attribute) => usage(attribute).filled >= USUAL;

  // What is private gets no role, so that no caption or label shows it unasked.
  const open = schema.all.filter((attribute) => !attribute.private);
  const stated = (role: StatedRole) =>
    open
      .filter((one) => one.role === role)
      .flatMap(leavesOf)
      .filter((leaf) => !leaf.private);
  const settled = (role: StatedRole, guess: Attribute[]) => (withRole(schema, role) ? stated(role) : guess);
  // Every other role is filled from these alone.
  const leaves = open.filter(({ type, role }) => !role && type !== 'group' && type !== 'region' && type !== 'file');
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

  const statedMaker = withRole(schema, 'maker');
  const makerGroup = statedMaker?.type === 'group' ? statedMaker : statedMaker?.parent;
  const ofMaker = makerGroup ? leaves.filter((leaf) => isInside(leaf, makerGroup)) : about(MAKER);
  const guessedMaker = first(ofMaker, /displayname$/, /name$/, ONLY_MAKER);
  const maker =
    statedMaker?.type === 'group' && guessedMaker.length > 0
      ? guessedMaker
      : settled('maker', guessedMaker).slice(0, 1);
  const [given, family] = [first(strings, /^(first|given|fore)(name)?$/), first(strings, /^(last|family|sur)(name)?$/)];
  const person = family.length > 0 ? [...given, ...family] : [];
  const email = first(strings, /e?mail(address)?$/);
  const addressGroup = open.find((group) => group.type === 'group' && isCalled(group, ADDRESS));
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
  const anyTitle =
    outer.find(tellsApart) ?? outer[0] ?? stated('number')[0] ?? leaves.find(({ type }) => type !== 'image');
  const singleTitles = new Set([
    ...ranked(outer, /^title$/, /^(full)?name$/, /^(caption|headline)$/, /title/, /^(object|item|product)(name)?$/),
    ...(anyTitle ? [anyTitle] : []),
    ...strings,
  ]);
  // A person's name goes first, because in a list of people "Title" holds "Dr".
  const ownName = person.filter(({ parent, path }) => !parent?.repeats && !MAKER.test(plain(path)));
  const titles = [stated('title'), ownName, ...[...singleTitles].map((one) => [one])].filter(
    ({ length }) => length > 0,
  );
  const [title = []] = titles;

  const rest = leaves.filter((leaf) => !leaf.parent?.repeats && !title.includes(leaf) && !ofMaker.includes(leaf));
  const roles = {
    title,
    picture: leaves.filter(({ type }) => type === 'image'),
    maker: maker.filter((one) => !title.includes(one)),
    qualifier: first(ofMaker, /(prefix|qualifier|attribution)$/, /^role$/),
    bio: first(ofMaker, ...LIFE.bio),
    born: first(ofMaker, ...LIFE.born),
    died: first(ofMaker, ...LIFE.died),
    date: settled('date', first(rest, /^(object|display)?date(text|d)?$/, /^(year|made|created|published|taken)$/)),
    medium: first(rest, /^(medium|materials?|technique)$/),
    dimensions: first(rest, /^(dimensions|measurements)$/),
    credit: first(rest, /^credit(line)?$/),
    number: settled(
      'number',
      first(rest, /^(accession|object|inventory|catalog(ue)?)(number|no)$/, /^(accession|shelfmark|reference)$/),
    ),
    notes: first(rest, /^(description|notes?|label(text)?|comments?|remarks)$/),
    recipient: recipients.find(({ length }) => length > 0) ?? [],
    address,
    email,
    // Only a report has a use for it, and guesses it from the other roles.
    items: [],
  };
  return { roles, titles, usage };
}
