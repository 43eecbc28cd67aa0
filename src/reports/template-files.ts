import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { QdbError, unlessRefused } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { NAMES } from '../reading/names.js';
import { decodeFile } from '../records/encoding.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { packageFile } from '../system/assets.js';
import { KINDS, type Kind } from './kinds.js';

const BUILT_IN = 'src/reports/templates';

export const MOST_TEMPLATE_BYTES = 4 * 1024 * 1024;

export interface TemplateFile {
  readonly name: string;
  readonly file: string;
  readonly source: string;
  readonly description: string;
  readonly kind: Kind;
  readonly own: boolean;
  /** The only places that it may take parts from, in the order that they are tried. */
  readonly folders: readonly string[];
  /** Whether the user named its file, and so vouches for it. */
  readonly trusted: boolean;
}

/** The real path of what lies in a folder, links followed, and is not hidden there. */
function realInside(folder: string, path: string): string | undefined {
  return unlessRefused(() => {
    const [root, real] = [realpathSync.native(folder), realpathSync.native(path)];
    const steps = relative(root, real).split(sep);
    return real.startsWith(join(root, sep)) && !steps.some((step) => step.startsWith('.')) ? real : undefined;
  });
}

export function isFileInside(folder: string, path: string): boolean {
  const real = path.includes('\0') ? undefined : realInside(folder, path);
  return real !== undefined && statSync(real).isFile();
}

export function readTemplateText(file: string): string {
  if (statSync(file).size > MOST_TEMPLATE_BYTES) {
    throw new QdbError('data', `${file} is past the limit of 4 MiB for a template.`);
  }
  return decodeFile(readFileSync(file));
}

/** `loans.html.liquid` and `loans.html` are both the page called `loans`. XML and JSON keep their ending in the name. */
function nameAndKind(file: string): { name: string; kind: Kind | undefined } {
  const stem = basename(file).replace(/\.liquid$/i, '');
  const [, name = stem, ending = ''] = /^(.+)\.(html?|txt|csv|eml|xml|json)$/i.exec(stem) ?? [];
  return {
    name: /^(xml|json)$/i.test(ending) ? stem : name,
    kind: (KINDS as Record<string, Kind>)[ending.toLowerCase().replace(/htm$/, 'html')],
  };
}

function templateAt(file: string, place: Pick<TemplateFile, 'own' | 'folders' | 'trusted'>): TemplateFile {
  const source = readTemplateText(file);
  // Where the name does not tell, whatever might be opened as a page is escaped as one.
  const { name, kind = /<\/?[a-z!][^<>@]*>|\{%-?\s*layout\s/i.test(source) ? KINDS.html : KINDS.txt } =
    nameAndKind(file);
  const description = /^\{%-? *# *(.{1,200}?) *-?%\}/.exec(source)?.[1] ?? '';
  return { name, file, source, description, kind, ...place };
}

/** A relation's own templates may hold or name anything, so the public view has none. */
function namedFiles(relation: Relation) {
  const builtIn = packageFile(BUILT_IN);
  const own = join(relation.folder, NAMES.templates);
  const real = !relation[INTERNAL].isPublic && realInside(relation.folder, own);
  const folders = real && statSync(real).isDirectory() ? [own, builtIn] : [builtIn];
  const files = folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((entry) => !entry.startsWith('._'))
      .sort()
      .map((entry) => join(folder, entry))
      .filter((file) => /\.liquid$/i.test(file) && isFileInside(folder, file))
      .map((file) => ({ name: nameAndKind(file).name, file, own: folder === own, folders, trusted: false })),
  );
  return files.filter(({ name }, at) => files.findIndex((other) => other.name === name) === at);
}

/** The relation's own, then the built-in ones that they do not replace. */
export function namedTemplates(relation: Relation): TemplateFile[] {
  return namedFiles(relation)
    .filter(({ file }) => statSync(file).size <= MOST_TEMPLATE_BYTES)
    .map(({ file, name: _, ...place }) => templateAt(file, place));
}

export function findTemplate(relation: Relation, wanted: string, readFiles: boolean): TemplateFile {
  const named = namedFiles(relation);
  const found = [wanted, `${wanted}.xml`, `${wanted}.json`].flatMap((one) =>
    named.filter(({ name }) => name === one),
  )[0];
  if (found) return templateAt(found.file, found);
  if (readFiles && statSync(wanted, { throwIfNoEntry: false })?.isFile()) {
    const trusted = !realInside(relation.folder, dirname(wanted));
    return templateAt(wanted, { own: false, folders: [dirname(wanted), packageFile(BUILT_IN)], trusted });
  }
  const names = named.map(({ name }) => name);
  const hint = didYouMean(wanted, names) || ` There are ${names.join(', ')}.`;
  throw new QdbError('usage', `There is no template ${readFiles ? 'or file ' : ''}${quoted(wanted)}.${hint}`);
}
