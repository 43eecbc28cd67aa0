import { test } from 'vitest';
import { Clone } from '../support/clones.js';
import { FIRST_TEXT, SCHEMA, seeds, workTogether } from '../support/teamwork.js';

const PULLS = {
  pull: ['--no-rebase'],
  rebase: ['--rebase'],
  'pull autostash': ['--no-rebase', '--autostash'],
  'rebase autostash': ['--rebase', '--autostash'],
};

/** Someone who works in a real clone, and stabilizes after each command. */
class Worker {
  constructor(clone, branch = 'main') {
    Object.assign(this, { clone, branch });
  }

  text() {
    return this.clone.read('Stable');
  }

  type(text) {
    this.clone.write('Stable', text);
  }

  #command(task) {
    return this.clone.use((relation) => task(relation).then(() => relation.stabilize()));
  }

  add(values) {
    return this.#command((relation) => relation.add(values));
  }

  change(id, values) {
    return this.#command((relation) => relation.change(id, values));
  }

  delete(id) {
    return this.#command((relation) => relation.delete(id));
  }

  commit() {
    if (this.branch === 'main') this.clone.commit();
  }

  frozen() {
    this.clone.git('branch', '-f', 'frozen');
    return new Worker(this.clone, 'frozen');
  }

  take({ clone: { top }, branch }, how) {
    const { clone } = this;
    if (how === 'merge') clone.git('fetch', top, branch);
    const { status, output } =
      how === 'merge' ? clone.git('merge', 'FETCH_HEAD') : clone.git('pull', ...PULLS[how], top, branch);
    // A stash that comes back with conflicts leaves the status at 0.
    if (this.text().includes('<<<<<<<')) return false;
    if (status !== 0 || output.includes('conflicts')) throw new Error(output);
    return true;
  }
}

// With seed 17, merging by numbers alone puts values into the wrong record without a conflict.
test.each(seeds(2, 16))(
  'among three clones, every value ends in the record that it was typed into, once (seed %i)',
  async (seed) => {
    const first = Clone.init({ Schema: SCHEMA, Stable: FIRST_TEXT, 'Additions/NextNumber': '3\n' });
    first.setUp();
    first.commit();
    const clones = [first, first.cloneSetUp(), first.cloneSetUp()];
    await workTogether(
      clones.map((clone) => new Worker(clone)),
      seed,
      30,
    );
  },
  180_000,
);
