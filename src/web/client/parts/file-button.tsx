import { Icon } from './icon.js';

export function FileButton({ label, onFile }: { label: string; onFile: (file: File) => void }) {
  return (
    <label class="button">
      <Icon name="upload" />
      {label}
      <input
        class="unseen"
        type="file"
        accept="image/*,.heic,.tga,.pnm,.ppm,.pgm,.pbm"
        onChange={({ currentTarget: input }) => {
          if (input.files?.[0]) onFile(input.files[0]);
          // Else the same file could not be chosen again.
          input.value = '';
        }}
      />
    </label>
  );
}
