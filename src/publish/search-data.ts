import { gunzipSync } from 'node:zlib';
import { SILENT } from '../base/reporter.js';
import type { Directory, RecordFiles } from '../relation/published/edition.js';
import { PublishedRelation, SiteReaders } from '../relation/published/published-relation.js';
import { putDirectory, type SiteCopy } from '../relation/published/site-copy.js';
import { type Prepared, prepareAnswers } from '../web/jobs/prepare.js';
import { addressOf, fileOf } from './pages/addresses.js';
import type { SiteFolder } from './site-folder.js';

export interface SearchData {
  /** The path of the relation's directory in the site. */
  readonly directory: string;
  readonly prepared: Prepared;
}

/** Puts the pieces that queries read, for each copy in turn. What is prepared is worked out from those pieces alone. */
export async function putSearchData(
  copies: readonly SiteCopy[],
  files: readonly ReadonlyMap<number, RecordFiles>[],
  folder: SiteFolder,
): Promise<SearchData[]> {
  const pieces = new Map<string, Uint8Array>();
  const keep = (path: string, bytes: Uint8Array) => void pieces.set(path, bytes);
  const directories: Directory[] = [];
  for (const [at, copy] of copies.entries())
    directories.push(await copy.pack(copies, (id) => files[at]!.get(id), keep));
  for (const [path, bytes] of pieces) folder.put(path, bytes);

  const relations = Object.fromEntries(
    copies.map(({ name }, at) => [name, putDirectory(name, directories[at]!, keep)]),
  );
  const fetchPiece = async (path: string) => gunzipSync(pieces.get(path)!);
  const readers = new SiteReaders({ relations, fetchPiece }, SILENT);
  const served: PublishedRelation[] = [];
  for (const { name } of copies) served.push(new PublishedRelation(await readers.get(name)));

  const data: SearchData[] = [];
  for (const [at, relation] of served.entries()) {
    const context = { relation, served: async () => served, uploaded: () => undefined };
    const prepared = await prepareAnswers(context, copies[at]!.analysed, addressOf(fileOf(relation.name, '')));
    const put = (path: string, bytes: Uint8Array) => folder.put(path, bytes);
    data.push({ directory: putDirectory(relation.name, { ...directories[at]!, prepared }, put), prepared });
  }
  return data;
}
