import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { type Usage, usageOf } from '../../records/roles/usage.js';
import type { TextValues } from '../../records/values.js';
import { type GuessedRoles, isCalled, KIND, ROLE_NAMES, type Role } from '../../relation/roles.js';
import { type Attribute, isNumeric } from '../../schema/schema.js';
import type { Column, Columns } from './report-record.js';

export type Roles = Record<Role, Column[]>;

const RECORDS_LOOKED_AT = 500;
/** A Schema with more than this is not shown whole. */
const MOST_FIELDS = 12;
const AMOUNT = /price|cost|value|valuation|amount|total|fee|rent|paid|salary|balance|premium|quantity|qty|donation/;

/** What makes a good category, added to the share of records that have the attribute. */
const CATEGORY_POINTS = {
  /** The Schema lists its choices, which outweighs the last three together. */
  choices: 3.5,
  /** Choices inside a group describe a part of a record, and go after those that describe the whole. */
  choicesInGroup: 2.75,
  /** Its name says so, or it is the maker. */
  namedAsKind: 1,
  /** Its table fits on a page. */
  fewKinds: 1,
  /** Each record is counted once, so the shares add up. */
  oneValue: 0.5,
};
const FEW_KINDS = 24;

function categoryScore(attribute: Attribute, usage: Usage, isMaker: boolean): number {
  const { filled, values, distinct, commonest, meanLength } = usage;
  const { choices, choicesInGroup, namedAsKind, fewKinds, oneValue } = CATEGORY_POINTS;
  const isRare = filled < 0.3;
  if (attribute.choices && !isRare && distinct > 1) return filled + (attribute.parent ? choicesInGroup : choices);
  const [isNearlyConstant, isNearlyUnique, isProse] = [commonest > 0.9, distinct > 0.8 * values, meanLength > 50];
  if (isRare || isNearlyConstant || isNearlyUnique || isProse) return 0;
  return (
    filled +
    (isMaker || isCalled(attribute, KIND) ? namedAsKind : 0) +
    (distinct <= FEW_KINDS ? fewKinds : 0) +
    (attribute.repeats || attribute.parent ? 0 : oneValue)
  );
}

/** What a built-in template shows when it is told nothing. */
export interface Defaults {
  readonly roles: Roles;
  /** What is worth showing beside the roles. */
  readonly fields: Column[];
  /** What sorts the records into a few kinds, the best first. */
  readonly categories: Column[];
  /** What it makes sense to add up: prices, but not years. */
  readonly totals: Column[];
}

/** `records` are the report's own, and `told` has the roles that the user has set. */
export function defaultsFor(
  columns: Columns,
  { roles: guessed }: GuessedRoles,
  records: readonly TextValues[],
  told: Readonly<Record<string, readonly string[]>>,
): Defaults {
  const { schema } = columns;
  const step = Math.ceil(records.length / RECORDS_LOOKED_AT);
  const some = records.filter((_, at) => at % step === 0);
  const uses = schema.all.map((attribute) => usageOf(attribute, some));
  const use = (attribute: Attribute) => uses[attribute.index]!;
  const asColumns = (attributes: readonly Attribute[]) => attributes.map((attribute) => columns.of(attribute));

  const roles = Object.fromEntries(ROLE_NAMES.map((role) => [role, asColumns(guessed[role])])) as Roles;
  for (const [role, names] of Object.entries(told)) {
    if (!Object.hasOwn(roles, role)) {
      const hint = didYouMean(role, ROLE_NAMES) || ` There are ${ROLE_NAMES.join(', ')}.`;
      throw new QdbError('usage', `Unknown role ${quoted(role)}.${hint}`);
    }
    roles[role as Role] = names.map((name) => columns.find(name));
  }

  const { recipient, address, email, items, ...described } = roles;
  const inRoles = Object.values(described).flatMap((list) => list.map(({ attribute }) => attribute));
  const spare = schema.attributes.filter(
    (one) => !one.private && one.type !== 'region' && ![one, ...one.children].some((part) => inRoles.includes(part)),
  );
  const isWordy = (one: Attribute) => !isCalled(one, /url$|link|id$|^is/);
  const fields =
    schema.attributes.length <= MOST_FIELDS || inRoles.length <= 3
      ? spare.filter((one) => use(one).filled > 0).slice(0, 2 * MOST_FIELDS)
      : spare.filter((one) => isCalled(one, KIND) && isWordy(one) && !isCalled(one, /classification/));

  const score = (one: Attribute) => categoryScore(one, use(one), guessed.maker.includes(one));
  const categories = schema.all
    .filter(
      (one) =>
        !one.private &&
        (one.type === 'string' || (one.link && one.role !== 'parent')) &&
        !one.excluded &&
        score(one) > 0 &&
        (isWordy(one) || one.choices),
    )
    .filter((one) => !inRoles.includes(one) || [...guessed.maker, ...guessed.medium].includes(one))
    .sort((a, b) => score(b) - score(a));
  const totals = schema.all.filter(
    (one) =>
      !one.private &&
      isNumeric(one) &&
      (isCalled(one, AMOUNT) || /\p{Sc}/u.test(one.format ?? '')) &&
      !isCalled(one, /year|date|parent|current/),
  );
  return { roles, fields: asColumns(fields), categories: asColumns(categories), totals: asColumns(totals) };
}
