import { counted } from '../base/text.js';
import { keptNames } from '../pictures/known-features.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import type { Attribute } from '../schema/schema.js';
import type { PublishedFiles } from './record-files.js';
import type { SiteTally } from './site-folder.js';

/** Words in the name of an attribute that a museum seldom means to show. */
const SOUNDS_PRIVATE = new Set(
  `value valuation price cost insurance insured appraisal address phone telephone mobile email mail donor lender owner
  location storage shelf gps latitude longitude internal confidential private`.split(/\s+/),
);
const TAGGED_PICTURE = /\.(jpe?g|tiff?|hei[cf]|avif|png|webp|dng)$/i;
const MOST_PROBLEMS = 5;
const MB = 1 << 20;

const HOSTS = [
  { name: 'Cloudflare Pages', files: 20_000, fileBytes: 25 * MB, bytes: Number.POSITIVE_INFINITY },
  { name: 'GitHub Pages', files: Number.POSITIVE_INFINITY, fileBytes: 100 * MB, bytes: 1024 * MB },
];

export const sizeText = (bytes: number) =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

const names = (attributes: readonly Attribute[]) => attributes.map(({ path }) => path).join(', ');

function soundsPrivate({ name }: Attribute): boolean {
  const words = name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').toLowerCase();
  return words.split(/\P{L}+/u).some((word) => SOUNDS_PRIVATE.has(word) || SOUNDS_PRIVATE.has(word.replace(/s$/, '')));
}

/** What of a relation is in the site and what is not, a line each. `analysed` names the features that the site has. */
export async function accountOf(owner: Relation, view: Relation, files: PublishedFiles, analysed: readonly string[]) {
  const [all, shown] = [await owner.count(), await view.count()];
  const { schema, name } = owner;
  const shownPaths = new Set(view.schema.all.map(({ path }) => path));
  const isGone = ({ path }: Attribute) => !shownPaths.has(path);
  const gone = schema.all.filter((one) => isGone(one) && !(one.parent && isGone(one.parent)));
  const links = gone.filter((one) => one.link && !one.private);
  const leftOut = [
    all > shown && `${counted(all - shown, 'record')} outside Public`,
    gone.length > 0 && `the ${gone.length > 1 ? 'attributes' : 'attribute'} ${names(gone)}`,
  ].filter(Boolean);
  const summary = `${name}: ${counted(shown, 'record')}. ${leftOut.length > 0 ? `Left out: ${leftOut.join('; ')}.` : 'No record or attribute is left out.'}`;

  const marksNothing = schema.definition.public === undefined && !schema.all.some((one) => one.private);
  const doubtful = marksNothing ? view.schema.all.filter(soundsPrivate) : [];
  const images = view.schema.all.filter(({ type }) => type === 'image');
  const lacking = new Set(
    images.flatMap((one) => keptNames(view.schema, one)).filter((one) => !analysed.includes(one)),
  );
  const { problems, documentsLeftOut } = files;
  const documents = [...files.byRecord.values()].flatMap(({ documents = [] }) => documents.map(({ name }) => name));
  const tagged = [...new Set(documents.filter((name) => TAGGED_PICTURE.test(name)))].sort();
  const { unstated } = await owner[INTERNAL].numbering();
  const warnings = [
    unstated.length > 0 &&
      `${counted(unstated.length, 'record has', 'records have')} no %0 line, so the address of such a page may change. "qdb stab" numbers them for good.`,
    doubtful.length > 0 &&
      `nothing is marked private, so the site shows ${names(doubtful)}. To keep an attribute back, give it access "private" in the Schema and publish again.`,
    ...links.map(
      ({ path, link }) =>
        `the link ${path} is left out. It needs ${link!.relation} to be published too, with a key that is public.`,
    ),
    documentsLeftOut > 0 &&
      `${counted(documentsLeftOut, 'document')} left out, but for the names. --documents copies them as they are, tags and all.`,
    tagged.length > 0 &&
      `--documents has copied ${counted(tagged.length, 'picture')} at full size and with any tags, such as GPS: ${tagged[0]}${tagged.length > 1 ? ', …' : '.'} A value of type image is published without tags.`,
    lacking.size > 0 &&
      `the site lacks your own ${[...lacking].join(', ')}, so like() may give another order there than here.`,
    ...problems
      .toSorted()
      .slice(0, MOST_PROBLEMS)
      .map((problem) => `left out of ${problem.replace(/^R/, 'r')}`),
    problems.length > MOST_PROBLEMS &&
      `${problems.length - MOST_PROBLEMS} more files are left out. "qdb check" lists them.`,
  ];
  return { summary, warnings: warnings.flatMap((warning) => (warning ? `${name}: ${warning}` : [])) };
}

/** A line for each of the common free hosts that would not take the site. */
export function hostWarnings({ files, bytes, largest }: SiteTally): string[] {
  return HOSTS.flatMap((host) => {
    const excesses = [
      files > host.files && `more than ${counted(host.files, 'file')}`,
      largest.bytes > host.fileBytes && `a file of over ${host.fileBytes / MB} MiB, ${largest.path}`,
      bytes > host.bytes && `more than ${host.bytes / MB / 1024} GiB, which a smaller --picture-size may mend`,
    ].filter(Boolean);
    return excesses.length > 0
      ? `The free plan of ${host.name} will not take this site: it has ${excesses.join(', and ')}.`
      : [];
  });
}
