import { basename, dirname, join, resolve } from 'node:path';
import { describeProblem, listed, messageOf, QdbError } from '../../../base/errors.js';
import { counted, quoted } from '../../../base/text.js';
import { titlesOf } from '../../../query/links/titles.js';
import { isPlainName } from '../../../reading/journal.js';
import { bySchemaOrder, type Instance, parseRecord } from '../../../records/parse-records.js';
import { presentIn } from '../../../records/rules.js';
import { chosenKey } from '../../../schema/link-type.js';
import { parseSchema } from '../../../schema/parse-schema.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import { realPath } from '../../../store/file-system.js';
import { realName } from '../../../store/work-folder.js';
import { clashesOf } from '../../clashes.js';
import { FILE_SYSTEM } from '../../open.js';
import type { Session } from '../../session.js';
import type { Batch } from '../../writing/batch.js';
import { createRelation } from '../../writing/create.js';
import { dropRelation } from '../../writing/drop.js';
import type { JointWrite } from '../../writing/joint-write.js';
import { indexAfterWrite, write } from '../../writing/write.js';
import { relationAt } from '../neighbours.js';
import { textsOf, valuesIn } from '../values-after.js';
import { type Mention, mentioningRecords, withLinks } from './mentions.js';
import { People, type Person } from './people.js';
import { type Extracted, everyMoved, extractedOf, newNameOf, schemaOfExtracted, schemaWithLink } from './schemas.js';

export interface ExtractOptions {
  /** The relation for the names, in the same folder. It is made if it is not there. */
  readonly into: string;
  /** Attributes beside the name that go with it, such as a year of birth. */
  readonly with?: readonly string[];
  /** The key there. By default `Code` in a new relation, and else its only unique attribute. */
  readonly by?: string;
  /** Checks everything and changes nothing. */
  readonly dryRun?: boolean;
}

/** What an extraction did, or with `dryRun` would do. */
export interface ExtractReport {
  /** Whether the other relation is new. */
  readonly created: boolean;
  /** The records there that are linked to, each with how often. */
  readonly targets: { readonly key: string; readonly name: string; readonly links: number; readonly isNew: boolean }[];
  /** How many records of this relation got a new text. */
  readonly rewritten: number;
  /** Which names were taken for one, and which were kept apart. They are for people: the wording may change. */
  readonly notes: string[];
}

/** Where each extracted attribute goes in the other relation's Schema. */
function placesIn(target: Schema, shown: string, schema: Schema, extracted: Extracted, title: readonly Attribute[]) {
  const places = new Map<Attribute, Attribute>();
  for (const one of everyMoved(schema, extracted)) {
    const isName = one === extracted.name;
    const group = one.parent && places.get(one.parent);
    const place =
      target.child(group, isName ? newNameOf(extracted) : one.name) ??
      (isName && title.length === 1 ? title[0] : undefined);
    const refuse = (message: string) => new QdbError('usage', `${message}. Nothing was changed.`);
    if (!place || place.parent !== group || (place.type === 'group') !== (one.type === 'group')) {
      throw refuse(
        `${shown} has no place for ${one.path}. Add ${isName ? newNameOf(extracted) : one.name} to its Schema`,
      );
    }
    if (one.private && !place.private) {
      throw refuse(`${one.path} is private, but ${place.path} in ${shown} is not. Give that access "private" too`);
    }
    const [ours, theirs] = [schema.definition, target.definition];
    if (place.type === 'date' && (ours.dateOrder !== theirs.dateOrder || ours.yearsFrom !== theirs.yearsFrom)) {
      throw refuse(
        `${shown} would read the dates in ${one.path} otherwise. Give both the same DateOrder and YearsFrom`,
      );
    }
    places.set(one, place);
  }
  return places;
}

function notesOn(mentioned: readonly Person[], people: People): string[] {
  const notes = mentioned.flatMap((person) => {
    const others = [...person.spellings.keys()].filter((spelling) => ![person.name, person.key].includes(spelling));
    const namesakes = people.namesakesOf(person);
    const isFirstNew = namesakes.find(({ id }) => id === undefined) === person;
    return [
      others.length > 0 && `Took ${others.map(quoted).join(' and ')} for ${quoted(person.name)} (${person.key}).`,
      person.hasGaps && `Took every ${quoted(person.name)} for ${person.key}, though not all have the same details.`,
      isFirstNew &&
        namesakes.length > 1 &&
        `Kept ${namesakes.map(({ key }) => key).join(' and ')} apart: they have one name, but other details.`,
    ];
  });
  return notes.filter((note) => typeof note === 'string');
}

/** The spellings that gave way stay as comments, so that no typed text is lost. */
async function store(batch: Batch, person: Person, key: Attribute, name: Attribute): Promise<void> {
  const own = [{ attribute: key, text: person.key, fields: [] }];
  if (name !== key) own.push({ attribute: name, text: person.name, fields: [] });
  const id = person.id ?? batch.insert(await batch.completed([...own, ...person.details].sort(bySchemaOrder)), []);
  if (person.id !== undefined && person.gained.size > 0) {
    batch.revise(
      batch.open(id),
      person.gained,
      person.details.filter(({ attribute }) => person.gained.has(attribute)),
      [],
    );
  }
  const spellings = [...person.spellings.keys()].filter((spelling) => ![person.name, person.key].includes(spelling));
  const comments = [...spellings, ...person.variants].map((typed) => `# also typed as ${JSON.stringify(typed)}\n`);
  const text = batch.changes.textAfter(id);
  const fresh = comments.filter((comment) => !text.includes(comment));
  if (fresh.length > 0) batch.changes.put(id, text + fresh.join(''));
}

async function extractIn(
  session: Session,
  batch: Batch,
  joint: JointWrite,
  attribute: string,
  options: ExtractOptions,
) {
  const { schema, changes } = batch;
  const { into, by } = options;
  const extracted = extractedOf(schema, attribute, options.with ?? []);
  const clashes = clashesOf(session, changes.snapshot);
  if (clashes.length > 0) {
    throw new QdbError('data', `${listed(clashes.map(describeProblem))}\nSettle that first, with "qdb stab".`, {
      problems: clashes,
    });
  }
  const other = relationAt(session, into);
  if (other === session) throw new QdbError('usage', '--into names this relation. Name another, such as people.');
  const theirs = other && (await joint.join(other)).batch;
  const target = theirs?.schema ?? parseSchema(schemaOfExtracted(schema, extracted, realName(session.folder), by));
  const key = target.find(chosenKey(into, target, by))[0]!;
  if (key.parent || key.link)
    throw new QdbError('usage', `No keys can be made up for ${key.path} in ${into}. Name another with --by.`);
  const [title = []] = theirs ? await titlesOf(other.querySource(theirs.changes.snapshot)) : [];
  const places = placesIn(target, other?.shownFolder ?? into, schema, extracted, title);
  const name = places.get(extracted.name)!;
  const placed = (one: Instance): Instance => ({
    attribute: places.get(one.attribute)!,
    text: one.text,
    fields: one.fields.map(placed),
  });
  const described = (mention: Mention) => ({ name: mention.name, details: mention.details.map(placed) });

  const people = new People(key, name === key);
  const details = extracted.details.map((detail) => places.get(detail));
  for (const slot of theirs?.changes.snapshot.live.slots() ?? []) {
    const { id, text } = theirs!.changes.snapshot.read(slot);
    const values = valuesIn(target, text);
    const [[storedKey], [storedName = '']] = [textsOf(values, key), textsOf(values, name)];
    const fields = presentIn(parseRecord(target, text)!.fields);
    const known = fields.filter((field) => details.includes(field.attribute));
    if (storedKey !== undefined) people.addStored(id, storedKey, { name: storedName, details: known });
  }
  for (const { id, mentions } of mentioningRecords(changes.snapshot, extracted)) {
    for (const mention of mentions) if (mention.name) people.addMention(id, described(mention));
  }
  const mentioned = people.settle();

  const after = schemaWithLink(schema, extracted, { relation: into, key: key.path });
  batch.replaceSchema(after);
  batch.stabilize = {};
  for (const record of mentioningRecords(changes.snapshot, extracted)) {
    const text = withLinks(record, (mention) => people.keyOf(described(mention)), after);
    if (text !== record.bytes.toString()) changes.put(record.id, text);
  }
  if (theirs) {
    theirs.isReported = true;
    theirs.stabilize = {};
    for (const person of mentioned) await store(theirs, person, key, name);
  }
  const notes = notesOn(mentioned, people);
  const lost = everyMoved(schema, extracted).filter(({ defaultValues }) => defaultValues.length > 0);
  for (const { path } of lost) notes.push(`${path} no longer has a default value.`);
  if (schema.definition.public && !target.definition.public) {
    notes.push(
      `${into} has no Public setting, so its public view has ${counted(mentioned.length, 'name')} whichever records they come from.`,
    );
  }
  const targets = mentioned.map(({ key, name, spellings, id }) => {
    const links = [...spellings.values()].reduce((sum, count) => sum + count, 0);
    return { key, name, links, isNew: id === undefined };
  });
  return { report: { created: !other, targets, rewritten: changes.newTexts.size, notes }, target };
}

/** Its name in the folder that holds the relation. A path that leads there will do too. */
function nameBeside(session: Session, into: string): string {
  const around = dirname(realPath(session.folder));
  const name = isPlainName(into) || realPath(dirname(resolve(into))) !== around ? into : basename(into);
  if (isPlainName(name) && !name.startsWith('.')) return name;
  const reason = 'Only there are its records protected as the targets of links.';
  throw new QdbError(
    'usage',
    `--into takes the name of a relation in the same folder as ${session.shownFolder}. ${reason}`,
  );
}

/** Moves typed names into a relation of their own and links to it, all or nothing. */
export async function extract(session: Session, attribute: string, given: ExtractOptions): Promise<ExtractReport> {
  session.requireOwner('A change');
  const options = { ...given, into: nameBeside(session, given.into) };
  // The values are moved as they are, so one that was a mistake here is one there.
  const run = (dryRun?: boolean) =>
    write(session, (batch, joint) => extractIn(session, batch, joint, attribute, options), {
      dryRun,
      keepsMisfits: true,
      keepsBrokenLinks: true,
      tidies: true,
    });
  if (options.dryRun) return (await run(true)).report;

  // A new relation is made empty first, so that its records arrive with the links in one write.
  const created = !relationAt(session, options.into);
  if (created) {
    const open = { [FILE_SYSTEM]: session.fileSystem, origin: session.origin };
    await createRelation(join(dirname(realPath(session.folder)), options.into), (await run(true)).target.text, open);
  }
  try {
    const { report } = await run();
    await indexAfterWrite(session);
    return { ...report, created };
  } catch (error) {
    if (created) await dropIfEmpty(relationAt(session, options.into)!);
    throw error;
  }
}

/** The error of the write is the one to show, so a failure here only leaves an empty relation. */
async function dropIfEmpty(session: Session): Promise<void> {
  try {
    if (await session.read(({ live }) => live.count() === 0)) await dropRelation(session);
  } catch (error) {
    session.reporter.warn(`${session.shownFolder} was made, and has no records yet. ${messageOf(error)}`);
  }
}
