import { readdirSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';

/** Google Takeout cuts a sidecar's name to this many characters before `.json`. */
const TAKEOUT_NAME_LENGTH = 46;

/** Takeout numbers the second `a.jpg` as `a(1).jpg`, with `a.jpg(1).json`, and `a-edited.jpg` shares the original's. */
function takeoutNames(name: string, extension: string): string[] {
  const [, stem, number = ''] = /^(.*?)(?:-edited)?(\(\d+\))?$/s.exec(name)!;
  const spellings = (file: string, count: string) =>
    [`${file}.supplemental-metadata`, file].map((whole) => `${whole.slice(0, TAKEOUT_NAME_LENGTH)}${count}.json`);
  return [`${name}${extension}.json`, ...spellings(name + extension, ''), ...spellings(stem + extension, number)];
}

/** Finds `a.jpg.json`, `a.xmp`, `a.jpg.xmp` and `a.jpg.txt` for `a.jpg`, in any letter case. A later one has the last word. */
export function sidecarFinder(): (picture: string) => string[] {
  let listed: { folder: string; names: Map<string, string> } | undefined;
  return (picture) => {
    const folder = dirname(picture);
    if (listed?.folder !== folder)
      listed = { folder, names: new Map(readdirSync(folder).map((name) => [name.toLowerCase(), name])) };
    const { names } = listed;
    const present = (wanted: string[]) => wanted.flatMap((one) => names.get(one.toLowerCase()) ?? []);
    const { name, ext, base } = parse(picture);
    return [
      ...present(takeoutNames(name, ext)).slice(0, 1),
      ...present([`${name}.xmp`, `${base}.xmp`, `${base}.txt`]),
    ].map((one) => join(folder, one));
  };
}
