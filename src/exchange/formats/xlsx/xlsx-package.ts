import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { QdbError } from '../../../base/errors.js';
import { MIB } from '../../../base/limits.js';
import { badInput } from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';

const MOST_UNPACKED = 2048 * MIB;
/** Real sheets pack about tenfold. A small part may pack as well as it likes. */
const MOST_PACKING = { ratio: 200, from: 32 * MIB };
/** No text between two tags is longer in a real workbook, whose cells hold 32,767 characters. */
const LONGEST_STRETCH = 16 * MIB;

export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

interface Link {
  readonly id: string;
  readonly type: string;
  /** As it is written, which for a hyperlink is its address. */
  readonly target: string;
  readonly part: string;
}

/** The zip file that a workbook is, and the XML parts in it. */
export class WorkbookPackage {
  private constructor(
    private readonly file: InputFile,
    private readonly zip: yauzl.ZipFile,
    private readonly parts: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async open(file: InputFile): Promise<WorkbookPackage> {
    const parts = new Map<string, yauzl.Entry>();
    let zip: yauzl.ZipFile | undefined;
    try {
      zip = await yauzl.openPromise(file.path, { autoClose: false });
      for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
    } catch (error) {
      zip?.close();
      throw damaged(file, error as Error);
    }
    const xml = [...parts].filter(([name]) => !/\/media\//.test(name)).map(([, entry]) => entry);
    const size = xml.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (size <= MOST_UNPACKED && size <= Math.max(MOST_PACKING.from, file.size * MOST_PACKING.ratio)) {
      return new WorkbookPackage(file, zip, parts);
    }
    zip.close();
    const limit = `The limit is ${MOST_UNPACKED / MIB} MiB, and ${MOST_PACKING.ratio} times the size of the file`;
    const message = `This workbook unpacks to ${Math.round(size / MIB)} MiB. ${limit}. Save the sheet as CSV instead.`;
    throw badInput(file.name, undefined, message);
  }

  /** A part's text in pieces. The zip reader fails if a part is larger than it was said to be. */
  async *text(part: string): AsyncGenerator<string> {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) return;
    try {
      const stream = await this.zip.openReadStreamPromise(entry);
      const decoder = new TextDecoder();
      let done = 0;
      for await (const bytes of stream as AsyncIterable<Buffer>) {
        done += bytes.length;
        this.file.position = Math.floor((this.file.size * done) / entry.uncompressedSize);
        yield decoder.decode(bytes, { stream: true });
      }
    } catch (error) {
      throw damaged(this.file, error as Error);
    }
  }

  /** Parses a part, pausing after each piece. Names come without their prefix. */
  async *parsing(part: string, { open, text, close }: XmlHandlers): AsyncGenerator<void> {
    const parser = new SaxesParser({ position: false });
    const local = (name: string) => name.slice(name.indexOf(':') + 1);
    if (open) parser.on('opentag', (tag) => open(local(tag.name), tag.attributes as Record<string, string>));
    if (close) parser.on('closetag', (tag) => close(local(tag.name)));
    if (text) for (const event of ['text', 'cdata'] as const) parser.on(event, text);
    parser.on('error', (error) => {
      throw damaged(this.file, error);
    });
    let stretch = 0;
    for await (const piece of this.text(part)) {
      stretch = piece.includes('<') ? 0 : stretch + piece.length;
      if (stretch > LONGEST_STRETCH) {
        throw badInput(this.file.name, undefined, `A cell is too long: the limit is ${LONGEST_STRETCH / MIB} MiB.`);
      }
      parser.write(piece);
      yield;
    }
    if (this.parts.has(part.toLowerCase())) parser.close();
  }

  async parse(part: string, handlers: XmlHandlers): Promise<void> {
    for await (const _ of this.parsing(part, handlers));
  }

  /** The parts that a part refers to. */
  async linksOf(part: string): Promise<Link[]> {
    const folder = posix.dirname(`/${part}`);
    const links: Link[] = [];
    await this.parse(posix.join(folder, '_rels', `${posix.basename(part)}.rels`).slice(1), {
      open(name, { Id = '', Type = '', Target = '' }) {
        if (name !== 'Relationship') return;
        links.push({
          id: Id,
          type: posix.basename(Type),
          target: Target,
          part: posix.resolve(folder, Target).slice(1),
        });
      },
    });
    return links;
  }

  close(): void {
    this.zip.close();
  }
}

function damaged(file: InputFile, cause: Error): QdbError {
  if (cause instanceof QdbError) return cause;
  return badInput(file.name, undefined, `This is not a whole XLSX workbook (${cause.message}). Save it again.`);
}
