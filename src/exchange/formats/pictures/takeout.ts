import { dateOfSeconds } from '../../counted-dates.js';

/** What Google Takeout writes beside a picture. Its `title` is only the file's name. */
interface Takeout {
  readonly description?: unknown;
  readonly photoTakenTime?: { readonly timestamp?: unknown };
  readonly geoData?: { readonly latitude?: unknown; readonly longitude?: unknown };
  readonly people?: readonly { readonly name?: unknown }[];
}

/** No clock is further than this from UTC. */
const MOST_ZONE_SECONDS = 14 * 3600;

const textsIn = (values: readonly unknown[]) => values.flatMap((one) => (typeof one === 'string' && one.trim()) || []);

/** Its time is in UTC, so it gives none where that agrees with `cameraDate`, which is as the clock showed. */
export function readTakeout(text: string, cameraDate: string | undefined) {
  const { description, photoTakenTime, geoData, people }: Takeout = JSON.parse(text);
  if (description === undefined && !photoTakenTime) throw new Error('it is not from Takeout');
  const seconds = Number(photoTakenTime?.timestamp);
  const agrees = Math.abs(Date.parse(`${cameraDate?.replace(' ', 'T')}Z`) / 1000 - seconds) <= MOST_ZONE_SECONDS;
  return {
    Description: textsIn([description]),
    Date: textsIn([seconds && !agrees && dateOfSeconds(seconds)]),
    People: textsIn(people?.map(({ name }) => name) ?? []),
    latitude: Number(geoData?.latitude),
    longitude: Number(geoData?.longitude),
  };
}
