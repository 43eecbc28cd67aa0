// Details cut from pictures, as examples for `contains:`.
import sharp from 'sharp';

/** Numbers between two bounds, the same for the same seed. */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) >>> 1 || 1;
  return (least = 0, most = 1) => {
    state = (state * 48271) % 2147483647;
    return least + ((most - least) * state) / 2147483647;
  };
}

/** As a phone sees a print in a book: tilted, at any angle, on paper, grey, unevenly lit, grainy and a little soft. */
async function photographed(cut, between) {
  const { data, info } = await cut.greyscale().raw().toBuffer({ resolveWithObject: true });
  const side = 900;
  const reach = 0.62 * Math.max(info.width, info.height);
  const [angle, tiltX, tiltY] = [between(-Math.PI, Math.PI), between(-0.15, 0.15), between(-0.15, 0.15)];
  const [squeeze, gamma, shadow] = [between(1, 1.2), between(0.6, 1.5), between(-0.25, 0.25)];
  const pixels = new Uint8ClampedArray(side * side).map((_, at) => {
    const [u, v] = [(2 * (at % side)) / side - 1, (2 * at) / side / side - 1];
    const scale = reach / (1 + tiltX * u + tiltY * v);
    const x = Math.floor(info.width / 2 + scale * (squeeze * u * Math.cos(angle) - v * Math.sin(angle)));
    const y = Math.floor(info.height / 2 + scale * (squeeze * u * Math.sin(angle) + v * Math.cos(angle)));
    const ink = x >= 0 && y >= 0 && x < info.width && y < info.height ? data[y * info.width + x] / 255 : 1;
    return (30 + 170 * ink ** gamma) * (1 + shadow * u) + between(-12, 12);
  });
  return sharp(pixels, { raw: { width: side, height: side, channels: 1 } }).blur(2);
}

const turned = (cut, between, width) => cut.resize(Math.round(width * between(0.9, 2))).rotate(between(-12, 12));

const ALTERATIONS = {
  /** Scaled by 0.9 to 2, and turned by up to 12°, which leaves black corners. */
  turned,
  faded: (cut, between, width) => turned(cut, between, width).greyscale().linear(0.35, 110),
  photographed,
};

/** 30 to 50% of each side of a picture, altered and saved as a JPEG; and where it was. */
async function cutDetail(path, between, alteration = 'turned') {
  const whole = await sharp(path).metadata();
  const [width, height] = [whole.width, whole.height].map((side) => Math.round(side * between(0.3, 0.5)));
  const [left, top] = [whole.width - width, whole.height - height].map((room) => Math.floor(between(0, room)));
  const cut = await sharp(path).extract({ left, top, width, height }).png({ compressionLevel: 0 }).toBuffer();
  const altered = await ALTERATIONS[alteration](sharp(cut), between, width);
  const bytes = await altered.jpeg({ quality: Math.round(between(60, 90)) }).toBuffer();
  return { bytes, box: { x: left, y: top, width, height } };
}

/** Details of pictures drawn at random, each with the number of its picture, from 1. */
export async function cutDetails(paths, count, seed, alteration) {
  const between = randomFrom(seed);
  const details = [];
  while (details.length < count) {
    const at = Math.floor(between(0, paths.length));
    details.push({ id: at + 1, ...(await cutDetail(paths[at], between, alteration)) });
  }
  return details;
}

/** The milliseconds that all threads of this process have worked. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The share of details whose source is first, and the other hits for each detail, from the lists of their hits. */
export function scoreOf(details, hits) {
  const first = details.filter(({ id }, at) => hits[at][0] === id);
  const others = details.flatMap(({ id }, at) => hits[at].filter((hit) => hit !== id));
  return { first: first.length / details.length, falseHits: others.length / details.length };
}

/** The score of `contains:` for some details, and the processor's time for each. */
export async function findDetails(relation, details) {
  const hits = [];
  const start = cpuTime();
  for (const { bytes } of details) {
    const found = await relation.search('contains:"detail"', { pictures: { detail: bytes }, onWarning() {} });
    hits.push(found.map(({ id }) => id));
  }
  return { ...scoreOf(details, hits), ms: (cpuTime() - start) / details.length };
}
