import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { unsynced } from './support.js';

/**
 * A file system that remembers what has not been synced, and so what a power cut could leave. Any unsynced
 * change may survive without any other, except that a rename never leaves a file with neither name.
 */
export class FragileDisk {
  /** Changes that a power cut could undo: a name in a folder, or a file's content. */
  unsynced = [];
  #nodes = new Map();

  constructor(readonly root) {
    this.#load(root);
  }

  files = {
    create: (path, parts, mode) => {
      unsynced.create(path, parts, mode);
      const node = { content: readFileSync(path) };
      this.#name(path, node);
      if (node.content.length > 0) this.unsynced.push({ path, owner: node });
    },
    sync: (path) => {
      const synced = this.unsynced.filter(({ owner }) => owner === this.#nodes.get(path));
      const kept = this.#withNeeds(synced);
      for (const change of this.unsynced) if (kept.has(change)) apply(change, change.owner.names);
      this.unsynced = this.unsynced.filter((change) => !kept.has(change));
    },
    rename: (from, to, check) => {
      unsynced.rename(from, to, check);
      this.#name(from, undefined, this.#name(to, this.#nodes.get(from)));
    },
    link: (existing, path) => {
      unsynced.link(existing, path);
      this.#name(path, this.#nodes.get(existing));
    },
    remove: (path) => {
      if (existsSync(path)) this.#name(path, undefined);
      unsynced.remove(path);
    },
    makeFolder: (path) => {
      if (existsSync(path)) return;
      this.files.makeFolder(dirname(path));
      mkdirSync(path);
      this.#name(path, { names: new Map() });
    },
  };

  /** What is on the disk if only these unsynced changes survive: folders, files and links, parents first. */
  image(survivors) {
    const kept = this.#withNeeds(survivors);
    const firstNames = new Map();
    const list = (path, node) => {
      const own = this.unsynced.filter(({ owner }) => owner === node);
      if (!node.names) {
        if (firstNames.has(node)) return [{ path, sameAs: firstNames.get(node) }];
        firstNames.set(node, path);
        const whole = own.every((change) => kept.has(change));
        return [{ path, content: whole ? node.content : node.content.subarray(0, node.content.length >> 2) }];
      }
      const names = new Map(node.names);
      for (const change of own) if (kept.has(change)) apply(change, names);
      return [{ path }, ...[...names.keys()].sort().flatMap((name) => list(join(path, name), names.get(name)))];
    };
    return list('.', this.#nodes.get(this.root));
  }

  describe(changes) {
    const kind = ({ owner, node }) => (!owner.names ? 'content' : node ? 'name' : 'removal');
    return changes.map((change) => `${kind(change)} of ${relative(this.root, change.path)}`).join(', ');
  }

  #withNeeds(changes) {
    return new Set(changes.flatMap((change) => (change.needs ? [change.needs, change] : [change])));
  }

  #name(path, node, needs = undefined) {
    const change = { path, owner: this.#nodes.get(dirname(path)), node, needs };
    this.#nodes.set(path, node);
    this.unsynced.push(change);
    return change;
  }

  #load(path) {
    const node = statSync(path).isDirectory()
      ? { names: new Map(readdirSync(path).map((name) => [name, this.#load(join(path, name))])) }
      : { content: readFileSync(path) };
    this.#nodes.set(path, node);
    return node;
  }
}

function apply({ path, node }, names) {
  if (node) names.set(basename(path), node);
  else names?.delete(basename(path));
}

export function restore(image, root) {
  for (const { path, content, sameAs } of image) {
    if (sameAs) linkSync(join(root, sameAs), join(root, path));
    else if (content) writeFileSync(join(root, path), content);
    else mkdirSync(join(root, path), { recursive: true });
  }
}
