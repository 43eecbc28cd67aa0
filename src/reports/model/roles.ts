import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { type Usage, usageOf } from '../../records/usage.js';
import type { TextValues } from '../../records/values.js';
import { type Attribute, isInside, isNumeric, leavesOf, type Schema } from '../../schema/schema.js';
import type { Column, Columns } from './columns.js';

const ROLE_NAMES = [
  ...['title', 'picture', 'maker', 'qualifier', 'bio', 'born', 'died', 'date', 'medium', 'dimensions', 'credit'],
  ...['number', 'notes', 'recipient', 'address', 'email'],
] as const;
export type Roles = Record<(typeof ROLE_NAMES)[number], Column[]>;

const RECORDS_LOOKED_AT = 500;
/** A Schema with more than this is not shown whole. */
const MOST_FIELDS = 12;

const MAKER = /artist|author|creator|maker|contributor|photographer|painter|designer|composer/;
const RECIPIENT = /recipient|addressee|borrower|lender|donor|member|customer|contact|tenant|owner/;
const ADDRESS = /^(postal|home|mailing)?(address(line)?\d?|street\d?)$/;
const PLACE = /^(city|town|county|state|province|zip(code)?|post(al)?code|country)$/;
const KIND = /subject|tags?$|keyword|categor|department|classification|movement|genre|culture|room|status/;
const AMOUNT = /price|cost|value|valuation|amount|total|fee|rent|paid|salary|balance|premium|quantity|qty|donation/;

const plain = (name: string) => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
const isCalled = (attribute: Attribute, pattern: RegExp) =>
  [attribute.name, attribute.label, ...attribute.aliases].some((name) => pattern.test(plain(name)));

function guessRoles(schema: Schema, use: (attribute: Attribute) => Usage): Record<keyof Roles, Attribute[]> {
  const leaves = schema.all.filter(({ type }) => type !== 'group' && type !== 'region');
  const strings = leaves.filter(({ type }) => type === 'string');
  const outer = strings.filter(({ parent }) => !parent);
  /** The first that fits, by the surest pattern; one that most records have goes before all others. */
  const first = (among: readonly Attribute[], ...patterns: RegExp[]) => {
    const fitting = patterns.flatMap((pattern) => among.filter((attribute) => isCalled(attribute, pattern)));
    return [...fitting.filter((attribute) => use(attribute).filled >= 0.5), ...fitting].slice(0, 1);
  };
  const either = (...choices: Attribute[][]) => choices.find((choice) => choice.length > 0) ?? [];
  const about = (pattern: RegExp) =>
    leaves.filter((leaf) => isCalled(leaf, pattern) || (leaf.parent && isCalled(leaf.parent, pattern)));

  const ofMaker = about(MAKER);
  const maker = first(ofMaker, /displayname$/, /name$/, new RegExp(`^(${MAKER.source})s?$`));
  const [given, family] = [first(strings, /^(first|given|fore)(name)?$/), first(strings, /^(last|family|sur)(name)?$/)];
  const person = family.length > 0 ? [...given, ...family] : [];
  const email = first(strings, /e?mail(address)?$/);
  const addressGroup = schema.all.find((group) => group.type === 'group' && isCalled(group, ADDRESS));
  const [street] = addressGroup ? [] : first(strings, ADDRESS);
  const address = addressGroup
    ? leavesOf(addressGroup).filter((leaf) => !isCalled(leaf, /phone|mail|fax|type|kind/))
    : leaves.filter(
        (leaf) => street && leaf.parent === street.parent && (isCalled(leaf, ADDRESS) || isCalled(leaf, PLACE)),
      );
  const [reached] = [...address, ...email];
  const beside = strings.filter(({ parent }) => reached && (!parent || isInside(reached, parent))).reverse();
  const named = first(beside, /^(full)?name$/);
  const recipient = either(
    named.filter(({ parent }) => parent),
    first(about(RECIPIENT), new RegExp(`^(${RECIPIENT.source})(name)?$`), /^(full)?name$/),
    person,
    named,
  );
  const telling = outer.filter((one) => use(one).filled >= 0.5 && use(one).distinct >= use(one).values / 2);
  // In a list of people, a title is "Dr".
  const title = either(
    person.filter(({ parent, path }) => !parent?.repeats && !MAKER.test(plain(path))),
    first(outer, /^title$/, /^(full)?name$/, /^(caption|headline)$/, /title/, /^(object|item|product)(name)?$/),
    telling.filter(({ unique }) => !unique).slice(0, 1),
    outer.slice(0, 1),
    leaves.filter(({ type }) => type !== 'image').slice(0, 1),
  );
  const rest = leaves.filter((leaf) => !leaf.parent?.repeats && !title.includes(leaf) && !ofMaker.includes(leaf));
  return {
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
    recipient,
    address,
    email,
  };
}

/** What a built-in template shows when it is told nothing. */
export interface Guesses {
  readonly roles: Roles;
  /** What is worth showing beside the roles. */
  readonly fields: Column[];
  /** What sorts the records into a few kinds, the best first. */
  readonly categories: Column[];
  /** What it makes sense to add up: prices, but not years. */
  readonly totals: Column[];
}

/** A Schema says nothing of what its attributes mean, so that is guessed from their names and some of the records. */
export function guess(
  columns: Columns,
  records: readonly TextValues[],
  told: Readonly<Record<string, readonly string[]>>,
): Guesses {
  const { schema } = columns;
  const step = Math.ceil(records.length / RECORDS_LOOKED_AT);
  const some = records.filter((_, at) => at % step === 0);
  const uses = schema.all.map((attribute) => usageOf(attribute, some));
  const use = (attribute: Attribute) => uses[attribute.index]!;
  const asColumns = (attributes: readonly Attribute[]) => attributes.map((attribute) => columns.of(attribute));

  const guessed = guessRoles(schema, use);
  const roles = Object.fromEntries(ROLE_NAMES.map((role) => [role, asColumns(guessed[role])])) as Roles;
  for (const [role, names] of Object.entries(told)) {
    if (!Object.hasOwn(roles, role)) {
      const hint = didYouMean(role, ROLE_NAMES) || ` There are ${ROLE_NAMES.join(', ')}.`;
      throw new QdbError('usage', `Unknown role ${quoted(role)}.${hint}`);
    }
    roles[role as keyof Roles] = names.map((name) => columns.find(name));
  }

  const { recipient, address, email, ...described } = roles;
  const cast = Object.values(described).flatMap((list) => list.map(({ attribute }) => attribute));
  const spare = schema.attributes.filter(
    (one) => one.type !== 'region' && ![one, ...one.children].some((part) => cast.includes(part)),
  );
  const isWordy = (one: Attribute) => !isCalled(one, /url$|link|id$|^is/);
  const fields =
    schema.attributes.length <= MOST_FIELDS || cast.length <= 3
      ? spare.filter((one) => use(one).filled > 0).slice(0, 2 * MOST_FIELDS)
      : spare.filter((one) => isCalled(one, KIND) && isWordy(one) && !isCalled(one, /classification/));

  const score = (one: Attribute) => {
    const { filled, values, distinct, commonest, meanLength } = use(one);
    if (one.choices && filled >= 0.3 && distinct > 1) return 3.5 + filled - (one.parent ? 0.75 : 0);
    if (commonest > 0.9 || distinct > 0.8 * values || meanLength > 50 || filled < 0.3) return 0;
    const isKind = isCalled(one, KIND) || guessed.maker.includes(one);
    return filled + (isKind ? 1 : 0) + (distinct <= 24 ? 1 : 0) + (one.repeats || one.parent ? 0 : 0.5);
  };
  const categories = schema.all
    .filter((one) => one.type === 'string' && !one.excluded && score(one) > 0 && (isWordy(one) || one.choices))
    .filter((one) => !cast.includes(one) || [...guessed.maker, ...guessed.medium].includes(one))
    .sort((a, b) => score(b) - score(a));
  const totals = schema.all.filter(
    (one) =>
      isNumeric(one) &&
      (isCalled(one, AMOUNT) || /\p{Sc}/u.test(one.format ?? '')) &&
      !isCalled(one, /year|date|parent|current/),
  );
  return { roles, fields: asColumns(fields), categories: asColumns(categories), totals: asColumns(totals) };
}
