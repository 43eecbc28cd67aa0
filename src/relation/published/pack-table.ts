import { gzipSync } from 'node:zlib';
import { joinBytes } from '../../base/bytes.js';
import { checksum } from '../../base/hashing.js';
import { hashText, type PackedArray, type PackedTable, piecePath, toPlanes } from '../../reading/packing.js';
import { bytesOf, type NumberArray, type TableFile } from '../../reading/table-file.js';

/** Puts a file into the site, by its path from the top. */
export type PutFile = (path: string, bytes: Uint8Array) => void;

/** How large a compressed piece should be: small where a query picks single entries, large where it reads long runs. */
const AIMED_BYTES = { picked: 5 << 10, scanned: 48 << 10, vectors: 256 << 10 };
const PICKED = /^(word|use|value|posting|direct|dense|hashes)/;
const PIECE_BYTES = { least: 4 << 10, most: 1 << 20 };
/** Fetching all of such a file costs less than asking for its arrays one after another. */
const SMALL_TABLE = { bytes: 256 << 10, packedBytes: 48 << 10 };
const SAMPLES = { count: 4, bytes: 16 << 10 };

/** Writes a piece, and gives its hash and its path. */
export function putPiece(place: string, content: Uint8Array, put: PutFile) {
  const hash = checksum(content);
  const path = piecePath(place, hashText(hash));
  put(path, gzipSync(content));
  return { hash, path };
}

/** What share of its size is left of an array when it is compressed, going by a few stretches. */
function packedShare(bytes: Uint8Array, width: number, differences: boolean): number {
  const step = Math.ceil(bytes.length / SAMPLES.count / SAMPLES.bytes) * SAMPLES.bytes;
  let [before, after] = [0, 0];
  for (let at = 0; at < bytes.length; at += step) {
    const sample = bytes.subarray(at, at + SAMPLES.bytes);
    before += sample.length;
    after += gzipSync(toPlanes(sample, width, differences), { level: 1 }).length;
  }
  return after / before;
}

function packArray(path: string, name: string, array: NumberArray, put: PutFile): PackedArray {
  const [bytes, width] = [bytesOf(array), array.BYTES_PER_ELEMENT];
  if (bytes.length === 0) return { pieceBytes: PIECE_BYTES.least, differences: false, hashes: '' };
  const plain = packedShare(bytes, width, false);
  const share = width === 2 || width === 4 ? Math.min(plain, packedShare(bytes, width, true)) : plain;
  const aim = AIMED_BYTES[name === 'bytes' ? 'vectors' : PICKED.test(name) ? 'picked' : 'scanned'];
  const pieceBytes = Math.min(PIECE_BYTES.most, Math.max(PIECE_BYTES.least, 2 ** Math.round(Math.log2(aim / share))));
  const packed = { pieceBytes, differences: share < plain, hashes: '' };
  for (let at = 0; at < bytes.length; at += pieceBytes) {
    const content = toPlanes(bytes.subarray(at, at + pieceBytes), width, packed.differences);
    const { hash } = putPiece(`${path} ${name} ${at / pieceBytes}`, content, put);
    packed.hashes += hashText(hash);
  }
  return packed;
}

/** Writes the pieces of the table file that has this path in a site's storage. */
export function packTable(path: string, file: TableFile<unknown>, put: PutFile): PackedTable {
  const arrays = Object.keys(file.header.placements).map((name) => [name, file.array(name).load()] as const);
  const { header } = file;
  const whole = file.size <= SMALL_TABLE.bytes && joinBytes(arrays.map(([, array]) => bytesOf(array)));
  if (whole && gzipSync(whole).length <= SMALL_TABLE.packedBytes) {
    return { header, pieces: hashText(putPiece(`${path} 0`, whole, put).hash) };
  }
  return {
    header,
    pieces: Object.fromEntries(arrays.map(([name, array]) => [name, packArray(path, name, array, put)])),
  };
}
