import { readFileSync } from 'node:fs';
import { unlessMissing } from '../../base/errors.js';
import type { Instance } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import { parseRegion } from '../../schema/region.js';
import type { Writer } from '../../store/commit.js';
import { documentName, freeUploadPath, keepUpload, pictureName } from '../pictures/store-picture.js';

/** The value that stands for an upload until it is stored: `upload:KEY:NAME`. */
const UPLOAD = /^upload:([\da-f]{24}):(.+)$/s;

/** The files that a form brings. Each gets its path at once, but is stored only when the record has passed its checks. */
export class FormUploads {
  /** By the value that stands for it. */
  readonly paths: Record<string, string> = {};
  /** Where each lies meanwhile, by its path. */
  readonly files = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly fileOf: (key: string) => string,
  ) {}

  /** Tells whether all are still there. */
  async plan(instances: readonly Instance[]): Promise<boolean> {
    for (const { attribute, text } of everyValue(instances)) {
      const [, key, name] = ((attribute.type === 'image' || attribute.type === 'file') && UPLOAD.exec(text)) || [];
      if (!key || Object.hasOwn(this.paths, text)) continue;
      const file = this.fileOf(key);
      const content = unlessMissing(() => readFileSync(file));
      if (!content) return false;
      const wanted = attribute.type === 'image' ? await pictureName(content, name!) : documentName(name!);
      // Some disks do not tell capitals from small letters.
      const isPromised = (path: string) =>
        [...this.files].some(
          ([own, source]) => own.toLowerCase() === path.toLowerCase() && (source !== file || own !== path),
        );
      const path = freeUploadPath(this.folder, wanted, content, isPromised);
      this.paths[text] = path;
      this.files.set(path, file);
    }
    return true;
  }

  withPaths(instances: readonly Instance[]): Instance[] {
    return instances.map((instance) => {
      const { attribute, text, fields } = instance;
      const named = attribute.type === 'region' ? (parseRegion(text)?.on ?? '') : text;
      const isUpload = Object.hasOwn(this.paths, named) && ['image', 'file', 'region'].includes(attribute.type);
      const stored = isUpload ? text.slice(0, -named.length) + this.paths[named] : text;
      return { ...instance, text: stored, fields: this.withPaths(fields) };
    });
  }

  /** Those that the text names: a merge may have dropped one. */
  store(writer: Writer, text: string): void {
    for (const [path, file] of this.files) if (text.includes(path)) keepUpload(writer, path, readFileSync(file));
  }
}
