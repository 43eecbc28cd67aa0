import { realpathSync } from 'node:fs';
import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { SILENT } from '../../base/reporter.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { isHosted } from '../../pictures/known-features.js';
import { imageAttributes } from '../../pictures/record-pictures.js';
import { PictureTables } from '../../pictures/tables/picture-tables.js';
import { Links } from '../../query/links/links.js';
import { titlesOf } from '../../query/links/titles.js';
import { Reader } from '../../query/reader.js';
import { MemoryCache, MemoryStorage } from '../../reading/memory-storage.js';
import { NAMES } from '../../reading/names.js';
import type { PackedTable } from '../../reading/packing.js';
import { encodeTableFile, TableFile } from '../../reading/table-file.js';
import { linksIn } from '../../schema/schema.js';
import type { Session } from '../session.js';
import { indexAlike } from './copy-index.js';
import { gatherVectors, type Vectors, writeVectors } from './copy-vectors.js';
import {
  cacheFolder,
  type Directory,
  FIXED_STAMP,
  type PublishedRecord,
  RECORDS,
  type RecordFiles,
  type RecordsMeta,
  recordsPlace,
} from './edition.js';
import { type PutFile, packTable, putPiece } from './pack-table.js';

/** The text in one piece of records. Less would make more files, and compress worse. */
const RECORD_PIECE_BYTES = 16 << 10;

/**
 * The public view of a relation, made afresh in memory from its text and its vectors. The view's own index will not do
 * for a site: it may hold records that were once public, and its names and stamps tell of the relation's past.
 */
export class SiteCopy {
  #targets = new Map<string, SiteCopy>();

  private constructor(
    readonly name: string,
    private readonly view: Session,
    private readonly original: Snapshot,
    private readonly reader: Reader,
    private readonly vectors: Vectors | undefined,
  ) {}

  static async of(name: string, view: Session): Promise<SiteCopy> {
    if (!view.isPublic) throw new Error('Only a public view can be published');
    const storage = new MemoryStorage();
    const { snapshot, vectors } = await view.read(async (snapshot) => {
      const { schema, stable } = snapshot;
      storage.write(`${name}/${NAMES.schema}`, utf8Bytes(schema.text), FIXED_STAMP);
      storage.write(`${name}/${NAMES.stable}`, stable.file.read(0, stable.file.size), FIXED_STAMP);
      const hasPictures = imageAttributes(schema).length > 0;
      return { snapshot, vectors: hasPictures ? await gatherVectors(await view.pictures(), snapshot) : undefined };
    });
    const cache = new MemoryCache(cacheFolder(name), storage);
    await indexAlike(name, cache, snapshot.schema, SILENT);
    const reader = new Reader(name, cache, SILENT);
    if (vectors) await reader.read((copied) => writeVectors(new PictureTables(cache), copied, vectors));
    return new SiteCopy(name, view, snapshot, reader, vectors);
  }

  /** Whether the public view is still what was copied. */
  isCurrent(): Promise<boolean> {
    return this.view.isCurrent(this.original);
  }

  /** The names of the features whose vectors it has. */
  get analysed(): string[] {
    return this.vectors?.features.map(({ name }) => name) ?? [];
  }

  /** Writes all its pieces but the directory, which it gives. `all` are the copies that are published together. */
  async pack(all: readonly SiteCopy[], filesOf: (id: number) => RecordFiles | undefined, put: PutFile) {
    const neighbours = await this.#findTargets(all);
    await this.reader.read(async (snapshot) => {
      await this.#prepareLinks(snapshot);
      this.#packRecords(snapshot, filesOf, put);
    });
    const { storage, folder } = this.reader.cache;
    const tables: Record<string, PackedTable> = {};
    const packAll = (path: string) => {
      const handle = storage.open(path);
      if (handle) tables[path] = packTable(path, new TableFile(path, handle, undefined), put);
      else for (const name of storage.list(path).sort()) packAll(`${path}/${name}`);
    };
    packAll(folder);
    const hosted = this.vectors?.features.filter(isHosted) ?? [];
    return {
      schema: this.original.schema.text,
      tables,
      targets: Array.from(this.#targets, ([path, { name }]) => [path, name] as const),
      neighbours,
      features: hosted.map(({ name, version, scale, squared }) => ({ name, version, scale, squared })),
      analysed: this.analysed,
      prepared: undefined,
    } satisfies Directory;
  }

  /** Its links lead to the copies of the relations that the view's lead to. Gives the names of its neighbours. */
  async #findTargets(all: readonly SiteCopy[]): Promise<string[]> {
    const { view } = this;
    const neighbours = [...view.related.neighbours(view)];
    const paths = this.original.schema.all.flatMap(({ link }) => (link && link.relation !== '.' ? link.relation : []));
    for (const path of [...paths, ...neighbours]) {
      const end = await view.related.open(view, path);
      const target =
        end && all.find((copy) => realpathSync.native(copy.view.folder) === realpathSync.native(end.folder));
      if (target) this.#targets.set(path, target);
    }
    this.reader.related = { open: (_, path) => this.#targets.get(path)?.reader, neighbours: () => neighbours };
    return neighbours;
  }

  /** Leaves in the cache what would cost each visitor a read of all keys, or of hundreds of records. */
  async #prepareLinks(snapshot: Snapshot): Promise<void> {
    const source = this.reader.querySource(snapshot);
    const links = new Links(source);
    await titlesOf(source);
    for (const link of linksIn(snapshot.schema)) {
      const join = await links.join(source, link);
      for (const segment of snapshot.segments) join?.targetByValue(segment);
    }
  }

  /** They are grouped by number, so that an edit or a deletion changes one piece. */
  #packRecords(snapshot: Snapshot, filesOf: (id: number) => RecordFiles | undefined, put: PutFile): void {
    const slots = snapshot.live.slots();
    const meanBytes = snapshot.stable.file.size / slots.length || 1;
    const shift = Math.max(0, Math.round(Math.log2(RECORD_PIECE_BYTES / meanBytes)));
    const [groups, hashes]: [number[], number[]] = [[], []];
    for (let at = 0; at < slots.length; ) {
      const group = snapshot.idOf(slots[at]!) >>> shift;
      const records: PublishedRecord[] = [];
      for (; at < slots.length && snapshot.idOf(slots[at]!) >>> shift === group; at++) {
        const [id, text] = [snapshot.idOf(slots[at]!), utf8Text(snapshot.readEntry(slots[at]!))];
        const files = filesOf(id);
        records.push(files ? [id, text, files] : [id, text]);
      }
      groups.push(group);
      hashes.push(putPiece(recordsPlace(this.name, group), utf8Bytes(JSON.stringify(records)), put).hash);
    }
    const arrays = { groups: Uint32Array.from(groups), hashes: Uint32Array.from(hashes) };
    this.reader.cache.write(RECORDS.name, encodeTableFile(RECORDS.version, { shift } satisfies RecordsMeta, arrays));
  }
}

/** Writes a relation's directory, and gives the path of that piece. */
export function putDirectory(name: string, directory: Directory, put: PutFile): string {
  return putPiece(`${name} directory`, utf8Bytes(JSON.stringify(directory)), put).path;
}
