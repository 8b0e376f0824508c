/** A mistake in a design, or in the use of a simulator. */
export class RtlError extends Error {
  override name = 'RtlError';
}
