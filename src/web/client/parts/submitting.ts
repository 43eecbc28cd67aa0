/** A form's `onSubmit` that hands over its fields, and keeps the browser from loading another page. */
export function submitting(take: (fields: FormData) => unknown) {
  return (event: Event) => {
    event.preventDefault();
    take(new FormData(event.currentTarget as HTMLFormElement));
  };
}
