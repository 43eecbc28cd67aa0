import { QdbError } from '../base/errors.js';
import { capitalized, counted, quoted } from '../base/text.js';
import type { TextValues } from '../records/values.js';
import { namedPictures } from '../relation/pictures/shown.js';
import type { Relation } from '../relation/relation.js';
import { type Role, rolesOf } from '../relation/roles.js';
import { localTime } from '../schema/calendar.js';
import { isName } from '../schema/print-schema.js';
import { boxText } from '../schema/region.js';
import { findRecords, inOrder } from './find-records.js';
import type { ReportRun } from './liquid/context.js';
import type { Engine } from './liquid/engine.js';
import { defaultsFor, type Roles } from './model/defaults.js';
import { usualFields } from './model/fields.js';
import { repeatingAround } from './model/grouping.js';
import { LinkedRelations } from './model/linked-relations.js';
import { itemsLink, lifeBehindLink } from './model/linked-roles.js';
import { type Column, type Columns, Linked, type ReportRecord } from './model/report-record.js';
import { Absent, listOf, Picture, textOf } from './model/values.js';
import type { ReportOptions } from './report-options.js';

type Globals = Record<string, unknown>;

/** Roles whose attributes are the parts of one name. */
const JOINED = ['title', 'recipient'];

/** Templates show a record's first picture, and after a picture query that should be the one that matched. */
function matchedFirst({ hit, columns: { relation } }: ReportRecord, pictures: unknown[]): unknown[] {
  if (!hit.picture) return pictures;
  const { path } = namedPictures(relation, hit)[hit.picture - 1]!;
  const isMatched = (picture: unknown) => picture instanceof Picture && picture.text === path;
  return pictures.toSorted((a, b) => Number(isMatched(b)) - Number(isMatched(a)));
}

function roleOf(record: ReportRecord, role: string, parts: readonly Column[]): unknown {
  const values = parts.flatMap((column) => listOf(record.get(column)));
  if (values.length === 0) return parts.length === 1 ? record.columns.absent(parts[0]!) : new Absent();
  if (role === 'picture') return matchedFirst(record, values);
  return JOINED.includes(role) && parts.length > 1 ? [values.map(textOf).join(' ')] : values;
}

/** Finds a relation's roles, and defines a column such as `_title` for each. */
async function defineRoles(columns: Columns, values: readonly TextValues[], told: ReportOptions['roles'] = {}) {
  const defaults = defaultsFor(columns, await rolesOf(columns.relation), values, told);
  const { roles } = defaults;
  const linked = { ...lifeBehindLink(columns, roles.maker[0]?.attribute), items: itemsLink(columns, roles) };
  for (const [role, parts] of Object.entries(linked)) {
    if (!Object.hasOwn(told, role) && roles[role as Role].length === 0) roles[role as Role] = parts;
  }
  for (const [role, parts] of Object.entries(roles)) {
    // A recipient who is a link is reached at the address in the linked record.
    const isLinked = (role === 'address' || role === 'email') && parts.length === 0 && !Object.hasOwn(told, role);
    columns.define(`_${role}`, (record) => {
      if (!isLinked) return roleOf(record, role, parts);
      const [recipient] = listOf(record.get('_recipient'));
      return recipient instanceof Linked && recipient.target !== record ? recipient.target?.get(`_${role}`) : undefined;
    });
  }
  return defaults;
}

/** Defines the built-in computed columns and those of `--compute`, and returns the latter. */
function defineComputed(columns: Columns, engine: Engine, { text, compute = {} }: ReportOptions, globals: Globals) {
  const wording = text === undefined ? undefined : engine.wording(text, 'The text');
  columns.define('_id', ({ hit }) => hit.id);
  columns.define('_distance', ({ hit }) => hit.distance && Number(hit.distance.toFixed(3)));
  columns.define('_page', ({ hit }) => hit.page);
  columns.define('_region', ({ hit }) => hit.region);
  columns.define('_box', ({ hit }) => hit.box && boxText(hit.box));
  columns.define('_text', (record) => wording?.({ globals, record }));
  return Object.entries(compute).map(([name, source]) => {
    if (!isName(name) || columns.has(name)) {
      throw new QdbError('usage', `A computed column needs a new name, such as Area, but has ${quoted(name)}.`);
    }
    const expression = engine.expression(source, name);
    return columns.define(name, (record) => expression({ globals, record }));
  });
}

function attributeNamed(columns: Columns, name: string) {
  const { attribute } = columns.find(name);
  if (attribute) return attribute;
  throw new QdbError('usage', `${name} is computed, so it has no instances. Name an attribute.`);
}

/** The columns that say whom the template writes to. None if it is not addressed. */
function addressingOf({ recipient, address, email }: Roles, engine: Engine): Column[] {
  const postal = engine.mentions('_address') || engine.mentions('roles.address') ? address : [];
  const electronic = engine.mentions('_email') ? email : [];
  return engine.mentions('_recipient') || postal.length > 0 ? [...recipient, ...postal, ...electronic] : [];
}

/** Finds a report's records, and all else that its template can read. */
export async function gather(relation: Relation, options: ReportOptions, run: ReportRun, engine: Engine) {
  const { columns, budget } = run;
  const ownName = capitalized(relation.name.replaceAll('_', ' '));
  const globals: Globals = {
    relation: relation.name,
    heading: options.variables?.heading ?? ownName,
    query: options.query ?? '',
    today: localTime(new Date()).slice(0, 10),
    vars: Object.assign(Object.create(null), options.variables),
  };
  const linked = await LinkedRelations.open(columns, run.warn);
  for (const target of linked.all.slice(1)) {
    target.define('_id', ({ hit }) => hit.id);
    await defineRoles(target, []);
  }
  const computed = defineComputed(columns, engine, options, globals);
  const named = (names: readonly string[] = []) =>
    names.length > 0 ? names.map((name) => columns.find(name)) : undefined;
  const [shown, totals, groups = []] = [named(options.attributes), named(options.totals), named(options.groupBy)];

  const found = await findRecords(relation, columns, options);
  const values = found.map(({ hit }) => hit.values);
  await linked.fetch(
    found.map(({ hit }) => hit),
    run.warn,
  );
  const defaults = await defineRoles(columns, values, options.roles);
  const { roles, categories } = defaults;

  const addressing = addressingOf(roles, engine);
  // Nobody is to get a letter with what belongs to another.
  const [perAddressee] = addressing
    .flatMap(({ attribute }) => repeatingAround(attribute) ?? [])
    .sort((a, b) => b.path.split('.').length - a.path.split('.').length);
  const per = options.per === undefined ? perAddressee : attributeNamed(columns, options.per);
  const copies = found.map((record) => (per ? record.per(per) : [record]));
  const lacking = copies.filter(({ length }) => length === 0).length;
  if (lacking > 0) run.warn(`Left out for having no ${per?.path}: ${counted(lacking, 'record')}.`);
  const records = copies.flat();
  const characters = found.reduce((length, { hit }) => length + hit.text.length, 0);
  budget.allow(records.length, characters);

  const usual = usualFields(columns, defaults, { per, computed, omitted: [...addressing, ...groups] });
  Object.assign(globals, shown ? { fields: shown, details: shown } : usual, {
    chosen: shown !== undefined,
    roles,
    categories,
    group_by: groups,
    totals: totals ?? defaults.totals,
  });
  return { records: inOrder(records, columns, options), globals };
}
