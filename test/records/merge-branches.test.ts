import { expect, test } from 'vitest';
import { loadHashing } from '../../src/base/hashing.js';
import { withNewMark } from '../../src/records/identity.js';
import { compose } from '../../src/records/merge/compose.js';
import { mergeVersions } from '../../src/records/merge/merge-versions.js';
import { Version } from '../../src/records/merge/version.js';
import { FIRST_TEXT, seeds, workTogether } from '../support/teamwork.js';

// What test/cli/merge-branches.test.ts does with git, on a model of git that is fast enough for many seeds.

const numbersIn = (text) => (text.match(/(?<=^%0 V )\d+/gm) ?? []).map(Number);
const recordsIn = (text) => text.split(/\n\n+/).flatMap((lines) => (lines.trim() ? `${lines.trim()}\n` : []));

/** Commits, as all clones together have made them. */
class History {
  commits = [];

  commit(text, ...parents) {
    const commit = { text, parents, ancestors: new Set(parents.flatMap(({ ancestors }) => [...ancestors])) };
    commit.ancestors.add(commit);
    this.commits.push(commit);
    return commit;
  }

  /** As git, it calls the driver only if both sides have changed the file. */
  merge(base, ours, theirs, keep) {
    if (base === ours || base === theirs || ours === theirs) return { text: base === ours ? theirs : ours };
    const read = (text) => new Version(Buffer.from(text));
    const versions = { base: read(base), ours: read(ours), theirs: read(theirs) };
    let next = Math.max(...numbersIn(base + ours + theirs)) + 1;
    const { merged, conflicts } = mergeVersions(versions, {
      repeats: (path) => path === 'note',
      keeper: () => keep,
      freshNumber: () => next++,
      marks: true,
      wasUsedTwice: (number) => this.#titlesAddedAs(number).size > 1,
    });
    return { text: Buffer.from(compose(versions, merged)).toString(), conflicts: conflicts.length > 0 };
  }

  /** The text of the nearest common ancestor. Several are first merged into one. */
  base(ours, theirs) {
    const common = this.commits.filter((commit) => ours.ancestors.has(commit) && theirs.ancestors.has(commit));
    const nearest = common.filter((commit) => !common.some((one) => one !== commit && one.ancestors.has(commit)));
    return nearest.reduce((all, one) => ({
      text: this.merge(this.base(all, one), all.text, one.text, 'ours').text,
      ancestors: new Set([...all.ancestors, ...one.ancestors]),
    })).text;
  }

  #titlesAddedAs(number) {
    const titleIn = ({ text }) => new RegExp(`^%0 V ${number}\\n(?:#.*\\n)*(.*)`, 'm').exec(text)?.[1];
    const adds = this.commits.filter(({ parents }) => parents.length < 2 && !parents.some(titleIn));
    return new Set(adds.map(titleIn).filter(Boolean));
  }
}

class ModelClone {
  nextNumber = 1;

  constructor(history, head) {
    Object.assign(this, { history, head, working: head.text });
  }

  text() {
    return this.working;
  }

  type(text) {
    this.working = text;
  }

  /** Any command gives the records their numbers. */
  #command(change) {
    this.nextNumber = Math.max(this.nextNumber, ...numbersIn(this.working).map((number) => number + 1));
    const numbered = (text) => (text.startsWith('%0') ? text : `%0 V ${this.nextNumber++}\n${text}`);
    this.working = change(recordsIn(this.working).map(numbered)).join('\n');
  }

  add({ Title, Medium }) {
    const text = (id) => withNewMark(`%0 V ${id}\nTitle: ${Title}\nMedium: ${Medium}\n`, id);
    this.#command((records) => [...records, text(this.nextNumber++)]);
  }

  change(id, values) {
    const [[name, value]] = Object.entries(values);
    const [old, line] = [new RegExp(`^${name}: .*\\n`, 'm'), `${name}: ${[value].flat().at(-1)}\n`];
    const changed = (text) => (name !== 'Note' && old.test(text) ? text.replace(old, line) : text + line);
    this.#command((records) => records.map((text) => (numbersIn(text)[0] === id ? changed(text) : text)));
  }

  delete(id) {
    this.#command((records) => records.filter((text) => numbersIn(text)[0] !== id));
  }

  commit() {
    if (this.working !== this.head.text) this.head = this.history.commit(this.working, this.head);
  }

  frozen() {
    return new ModelClone(this.history, this.head);
  }

  take({ head: theirs }, how) {
    const { history, head: ours, working: stashed } = this;
    const merges = (...texts) => {
      const { text, conflicts } = history.merge(...texts);
      this.working = text;
      return !conflicts;
    };
    if (ours.ancestors.has(theirs)) return true;
    this.head = theirs;
    if (how.includes('rebase')) {
      for (const own of history.commits.filter((one) => ours.ancestors.has(one) && !theirs.ancestors.has(one))) {
        if (own.parents.length > 1) continue;
        if (!merges(own.parents[0].text, this.head.text, own.text, 'ours')) return false;
        this.commit();
      }
    } else if (!theirs.ancestors.has(ours)) {
      if (!merges(history.base(ours, theirs), ours.text, theirs.text, how === 'merge' ? 'ours' : 'theirs'))
        return false;
      this.head = history.commit(this.working, ours, theirs);
    }
    return merges(ours.text, this.head.text, stashed, 'ours');
  }
}

test('every value ends in the record that it was typed into, once', async () => {
  await loadHashing();
  const all = seeds(100);
  let finished = 0;
  for (const seed of all) {
    const history = new History();
    const first = history.commit(FIRST_TEXT);
    const clones = [1, 2, 3].map(() => new ModelClone(history, first));
    if (await workTogether(clones, seed, 40)) finished++;
  }
  // A driver that was always unsure would pass all else.
  expect(finished / all.length).toBeGreaterThan(0.85);
}, 600_000);
