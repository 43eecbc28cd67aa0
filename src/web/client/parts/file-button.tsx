import { Icon } from './icon.js';

interface Props {
  readonly label: string;
  readonly onFile?: (file: File) => void;
  /** With this, several can be chosen. */
  readonly onFiles?: (files: File[]) => void;
  /** Not only pictures. */
  readonly ofAnyKind?: boolean;
  /** All the files in a folder and below it. */
  readonly ofFolder?: boolean;
}

export function FileButton({ label, onFile, onFiles, ofAnyKind, ofFolder }: Props) {
  return (
    <label class="button">
      <Icon name="upload" />
      {label}
      <input
        class="unseen"
        type="file"
        accept={ofAnyKind || ofFolder ? undefined : 'image/*,.heic,.tga,.pnm,.ppm,.pgm,.pbm'}
        multiple={onFiles !== undefined}
        {...(ofFolder && { webkitdirectory: true })}
        onChange={({ currentTarget: input }) => {
          const files = [...(input.files ?? [])];
          if (files[0]) onFiles ? onFiles(files) : onFile?.(files[0]);
          // Else the same file could not be chosen again.
          input.value = '';
        }}
      />
    </label>
  );
}
