import { spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratch, writeFiles } from './scratch.js';
import { withOpen } from './with-open.js';

/** Keeps out the settings of whoever runs the tests, and the repository of a hook that runs them. */
const env = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) => (name.startsWith('GIT_') ? [[name, undefined]] : [])),
  ),
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
  GIT_EDITOR: 'true',
};

/** A git working tree with a relation in it. */
export class Clone {
  constructor(top, name) {
    this.top = top;
    this.name = name;
    this.folder = join(top, name);
  }

  static init(files, name = 'art') {
    const clone = new Clone(scratch(), name);
    writeFiles(clone.folder, files);
    clone.git('init', '-q', '-b', 'main');
    return clone;
  }

  clone() {
    const clone = new Clone(scratch(), this.name);
    clone.git('clone', '-q', this.top, '.');
    return clone;
  }

  git(...words) {
    const { status, stdout, stderr } = spawnSync('git', words, { cwd: this.top, env: { ...process.env, ...env } });
    return { status, output: `${stdout}${stderr}` };
  }

  qdb(...words) {
    return run('qdb', [...words, this.folder], { env });
  }

  setUp() {
    return this.qdb('merge', '--setup');
  }

  commit() {
    this.git('add', '-A');
    this.git('commit', '-q', '-m', 'Edit');
  }

  /** A clone of this one that merges as it does. */
  cloneSetUp() {
    const clone = this.clone();
    const settings = readFileSync(join(this.top, '.git/config'), 'utf8').match(/^\[merge .*\n(\t.*\n)*/gm);
    appendFileSync(join(clone.top, '.git/config'), settings.join(''));
    return clone;
  }

  write(name, text) {
    writeFiles(this.folder, { [name]: text });
  }

  read(name) {
    return readFileSync(join(this.folder, name), 'utf8');
  }

  use(task) {
    return withOpen(this.folder, task);
  }

  /** Each record's values, by its number. */
  records() {
    return this.use(async (relation) =>
      Object.fromEntries((await relation.search()).map((hit) => [hit.id, hit.values])),
    );
  }
}
