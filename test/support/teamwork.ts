import { expect } from 'vitest';

// Three people work on one catalog at random, and a plain model says what each should see. It drives any kind of
// clone: one has `text()`, `type(text)`, `add(values)`, `change(id, values)`, `delete(id)`, `commit()`, and
// `take(other, how)`, which tells whether that went without a conflict.

export const SCHEMA = 'Title Medium Year Note*\n';
export const FIRST_TEXT = '%0 V 1\nTitle: r1-0\nMedium: oil\n\n%0 V 2\nTitle: r2-0\nMedium: oil\n';

function randomFrom(seed) {
  let state = seed * 2654435761 + 1;
  return (count) => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x6d2b79f5) | 0;
    return ((state ^ (state >>> 13)) >>> 0) % count;
  };
}

const paragraphsOf = (text) => text.split(/\n\n+/).flatMap((lines) => (lines.trim() ? `${lines.trim()}\n` : []));
const numberIn = (paragraph) => Number(/^%0 V (\d+)/.exec(paragraph)?.[1] ?? 0);
const valuesIn = (paragraph) => paragraph.match(/^\w+: .*/gm) ?? [];
const holds = (paragraph, record) => paragraph.includes(`Title: ${record}-`);
const sorted = (records) => records.map((values) => values.toSorted().join(', ')).sort();

/** A step is `{ record, key, line }`, which sets one value, or `{ record }`, which deletes the record. */
function recordsAfter(steps) {
  const records = new Map();
  for (const { record, key, line } of steps) {
    if (key) records.set(record, { Medium: 'Medium: oil', ...records.get(record), [key]: line });
    else records.delete(record);
  }
  return records;
}

class Team {
  steps = ['r1', 'r2'].map((record) => ({ record, key: 'Title', line: `Title: ${record}-0` }));
  log = [];
  /** Something has been done by hand that can leave a record past recognition, so a conflict is in order. */
  mayBeUnsure = false;

  constructor(clones, seed) {
    this.random = randomFrom(seed);
    this.people = clones.map((clone, at) => ({ name: 'ABC'[at], clone, knows: new Set(this.steps), merged: false }));
  }

  pick(list) {
    return list[this.random(list.length)];
  }

  known({ knows }) {
    return recordsAfter(this.steps.filter((step) => knows.has(step)));
  }

  note(person, step, how) {
    this.steps.push({ ...step, by: person });
    person.knows.add(this.steps.at(-1));
    this.log.push(`${person.name} ${how}: ${step.line ?? step.record}`);
  }

  retype({ clone }, record, change) {
    const paragraphs = paragraphsOf(clone.text()).map((one) => (holds(one, record) ? change(one) : one));
    clone.type(paragraphs.filter(Boolean).join('\n'));
  }

  async add(person) {
    const { clone } = person;
    const record = `r${this.steps.length + 1}`;
    const how = this.pick(['command', 'command', 'command', 'hand', 'hand', 'hand, no number', 'copy']);
    const paragraphs = paragraphsOf(clone.text());
    const header = `%0 V ${Math.max(0, ...paragraphs.map(numberIn)) + 1}\n`;
    const comments = how === 'copy' ? (this.pick(paragraphs)?.match(/^#.*\n/gm) ?? []).join('') : '';
    const lines = `${how.endsWith('number') ? '' : header}${comments}Title: ${record}-0\nMedium: oil\n`;
    if (how === 'command') await clone.add({ Title: `${record}-0`, Medium: 'oil' });
    else clone.type([...paragraphs, lines].join('\n'));
    this.note(person, { record, key: 'Title', line: `Title: ${record}-0` }, `adds by ${how}`);
  }

  /** Nobody touches what someone else has touched unknown to them, so no two steps ever truly conflict. */
  async edit(person, deletes) {
    const record = this.pick([...this.known(person).keys()].slice(-4));
    const name = this.pick(['Title', 'Year', 'Year', 'Note', 'Note', 'Note']);
    const key = name === 'Note' ? `Note${this.steps.length}` : name;
    const inTheWay = (step) => step.record === record && (deletes || !step.key || step.key === key);
    if (!record || this.steps.some((step) => inTheWay(step) && !person.knows.has(step))) return;
    const paragraph = paragraphsOf(person.clone.text()).find((one) => holds(one, record));
    const id = numberIn(paragraph);
    const how = id && this.random(2) ? 'command' : 'hand';
    if (deletes) {
      await (how === 'command' ? person.clone.delete(id) : this.retype(person, record, () => ''));
      return this.note(person, { record }, `deletes by ${how}`);
    }
    const value = `${record}-${this.steps.length}`;
    const line = `${name}: ${value}`;
    const isOld = record === 'r1' || record === 'r2';
    const isMarked = new RegExp(`^# identity \\w+-[a-z]+ of record ${id}$`, 'm').test(paragraph);
    if (name === 'Title' && !isMarked && !isOld) this.mayBeUnsure = true;
    if (how === 'command') {
      const notes = (paragraph.match(/(?<=^Note: ).*/gm) ?? []).concat(value);
      await person.clone.change(id, { [name]: name === 'Note' ? notes : value });
    } else {
      const old = name !== 'Note' && valuesIn(paragraph).find((one) => one.startsWith(name));
      this.retype(person, record, (text) => (old ? text.replace(old, line) : `${text}${line}\n`));
    }
    this.note(person, { record, key, line }, `edits by ${how}`);
  }

  /** Gives false if it ended in a conflict. */
  async take(person, other, wish) {
    const isNews = (step) => person.knows.has(step) && !other.knows.has(step);
    // A rebase of what others have already would give one step two commits, and git then applies it twice.
    const isPrivate = (step) => this.people.every((one) => one === person || !one.knows.has(step));
    const mayRebase = !person.merged && this.steps.filter(isNews).every(isPrivate);
    const how = wish.includes('rebase') && !mayRebase ? wish.replace('rebase', 'pull') : wish;
    other.clone.commit();
    if (!how.includes('autostash')) person.clone.commit();
    this.log.push(`${person.name} takes from ${other.name}: ${how}`);
    person.merged ||= !how.includes('rebase') && this.steps.some(isNews);
    if (!(await person.clone.take(other.clone, how))) return false;
    for (const step of other.knows) person.knows.add(step);
    this.verify(person);
    return true;
  }

  /** Each merges what the other had before, which leaves them with two common ancestors. */
  async cross(one, other) {
    for (const { clone } of [one, other]) clone.commit();
    const [first, second] = [one, other].map((person) => ({
      ...person,
      knows: new Set(person.knows),
      clone: person.clone.frozen(),
    }));
    const how = this.pick(['merge', 'pull']);
    return (await this.take(one, second, how)) && this.take(other, first, how);
  }

  verify(person) {
    const paragraphs = paragraphsOf(person.clone.text());
    const expected = [...this.known(person).values()].map(Object.values);
    const story = `${this.log.join('\n')}\n\n${person.clone.text()}`;
    expect(sorted(paragraphs.map(valuesIn)), story).toEqual(sorted(expected));
    const numbers = paragraphs.map(numberIn).filter(Boolean);
    expect([...new Set(numbers)], story).toEqual(numbers);
  }

  async step() {
    const person = this.pick(this.people);
    const other = this.pick(this.people.filter((one) => one !== person));
    const kind = this.pick(['add', 'add', 'add', 'edit', 'edit', 'edit', 'edit', 'delete', 'take', 'take', 'cross']);
    if (kind === 'cross') return this.cross(person, other);
    if (kind === 'take') {
      const wishes = ['merge', 'pull', 'rebase', 'rebase', 'pull autostash', 'rebase autostash'];
      return this.take(person, other, this.pick(wishes));
    }
    await (kind === 'add' ? this.add(person) : this.edit(person, kind === 'delete'));
    if (this.random(3) > 0) person.clone.commit();
    return true;
  }
}

/** Gives false if the work ended early, in a conflict that the driver was right to make. */
export async function workTogether(clones, seed, steps) {
  const team = new Team(clones, seed);
  const [a, b, c] = team.people;
  let isSmooth = true;
  for (let step = 0; isSmooth && step < steps; step++) isSmooth = await team.step();
  for (const [person, other] of [
    [a, b],
    [a, c],
    [b, a],
  ]) {
    isSmooth &&= await team.take(person, other, 'pull');
  }
  const story = `seed ${seed}\n${team.log.join('\n')}\n\n${clones.map((clone) => clone.text()).find((text) => text.includes('<<<'))}`;
  expect(isSmooth || team.mayBeUnsure, story).toBe(true);
  return isSmooth;
}

/** A few seeds, or with FUZZ_RUNS=1000 that many, from FUZZ_SEED on. */
export function seeds(count, from = 1) {
  const first = Number(process.env.FUZZ_SEED ?? from);
  return Array.from({ length: Number(process.env.FUZZ_RUNS ?? count) }, (_, at) => first + at);
}
