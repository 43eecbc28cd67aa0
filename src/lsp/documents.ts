import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TextDocumentContentChangeEvent } from 'vscode-languageserver';
import { utf8Bytes } from '../base/bytes.js';
import { NAMES } from '../reading/names.js';
import { aboutDraft, type Draft } from '../records/drafts/draft.js';
import { HEAD_BYTES, type LineEnd, toScannable } from '../records/encoding.js';
import { withEdit } from '../relation/typing/positions.js';
import { TypedFile } from '../relation/typing/typed-file.js';
import { type TypedRelation, TypedRelations } from '../relation/typing/typed-relation.js';

interface Opened {
  readonly uri: string;
  version: number;
  /** A lone carriage return ends a line only in a file that has no other line ends, as everywhere in qdb. */
  readonly lineEnd: LineEnd;
  /** Of its relation; undefined for a draft that does not say. */
  readonly folder: string | undefined;
  /** Undefined until the folder has a Schema. */
  relation: TypedRelation | undefined;
}

export interface SchemaDocument extends Opened {
  readonly file?: undefined;
  text: string;
}

export interface RecordDocument extends Opened {
  readonly file: TypedFile;
  /** Set for a draft. */
  readonly purpose: Draft['purpose'] | undefined;
}

export type Document = SchemaDocument | RecordDocument;

const PENDING_NAME = new RegExp(`^(${NAMES.changes}|${NAMES.additions})/(0|[1-9]\\d{0,9})$`);

const withFeeds = (text: string, lineEnd: LineEnd) => (lineEnd === '\r' ? text.replace(/\r\n?/g, '\n') : text);

/** Undefined for a file that is none of qdb's. */
function documentOf(uri: string, version: number, given: string): Document | undefined {
  if (!uri.startsWith('file:')) return undefined;
  const path = fileURLToPath(uri);
  const { lineEnd } = toScannable(utf8Bytes(given.slice(0, HEAD_BYTES)));
  const text = withFeeds(given, lineEnd);
  const opened = { uri, version, lineEnd, folder: dirname(path), relation: undefined };
  const name = basename(path);
  const pendingName = `${basename(dirname(path))}/${name}`;
  if (name === NAMES.schema) return { ...opened, text };
  if (name === NAMES.stable) return { ...opened, file: new TypedFile(name, 'stored', text), purpose: undefined };
  if (name.endsWith('.qdb-draft')) return { ...opened, ...aboutDraft(text), file: new TypedFile(name, 'draft', text) };
  if (!PENDING_NAME.test(pendingName)) return undefined;
  const file = new TypedFile(pendingName, 'stored', text);
  return { ...opened, folder: dirname(opened.folder), file, purpose: undefined };
}

/** The files that the editor has open. */
export class Documents {
  readonly #byUri = new Map<string, Document>();
  readonly #relations = new TypedRelations();

  get all(): Document[] {
    return [...this.#byUri.values()];
  }

  /** With its relation brought up to date with what has been typed. */
  get(uri: string): Document | undefined {
    const document = this.#byUri.get(uri);
    if (document?.file && document.relation) {
      document.file.readBy(document.relation.folder, document.relation.settle().schema);
    }
    return document;
  }

  open(uri: string, version: number, text: string): void {
    this.close(uri);
    const document = documentOf(uri, version, text);
    if (document) this.#byUri.set(uri, document);
    this.look();
  }

  change(uri: string, version: number, changes: readonly TextDocumentContentChangeEvent[]): void {
    const document = this.#byUri.get(uri);
    if (!document) return;
    document.version = version;
    for (const change of changes) {
      const [range, text] = ['range' in change ? change.range : undefined, withFeeds(change.text, document.lineEnd)];
      if (document.file) document.file.edit(range, text);
      else document.text = range ? withEdit(document.text, range, text) : text;
    }
    if (document.file && !document.purpose) document.relation?.touch();
  }

  close(uri: string): void {
    const document = this.#byUri.get(uri);
    if (document?.file && !document.purpose) document.relation?.close(document.file);
    this.#byUri.delete(uri);
    if (this.#byUri.size === 0) this.#relations.forget();
  }

  /** Looks at the disk, and tells whether anything has changed there. */
  look(): boolean {
    let hasChanged = this.#relations.look();
    for (const document of this.all) {
      if (document.relation || document.folder === undefined) continue;
      document.relation = this.#relations.at(document.folder);
      if (document.file && !document.purpose) document.relation?.open(document.file);
      hasChanged ||= document.relation !== undefined;
    }
    return hasChanged;
  }

  /** An open file keeps the editor's name for it, which may pass through a symbolic link. */
  uriOf(relation: TypedRelation, name: string): string {
    const open = this.all.find((one) => one.relation === relation && (one.file?.name ?? NAMES.schema) === name);
    return open?.uri ?? pathToFileURL(join(relation.folder, name)).href;
  }
}
