/** The endings, in lower case and without the dot, of the files that can be read as pictures. */
const PICTURE_EXTENSIONS: readonly string[] =
  'jpg jpeg jpe jfif png gif webp avif tif tiff svg svgz heic heif hif bmp dib tga pbm pgm ppm pnm pam'.split(' ');

export function hasPictureExtension(path: string): boolean {
  const dot = path.lastIndexOf('.');
  return dot >= 0 && PICTURE_EXTENSIONS.includes(path.slice(dot + 1).toLowerCase());
}
