/** The part of JSON Schema that the form reads. */
export interface JsonSchema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  examples?: unknown[];
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  items?: JsonSchema | boolean;
  anyOf?: JsonSchema[];
}

/** "2 to 64". The bounds of the number type itself say nothing. */
export function rangeOf({ minimum, maximum }: JsonSchema): string | undefined {
  const [low, high] = [minimum, maximum].map((bound) =>
    bound === undefined || Math.abs(bound) >= Number.MAX_SAFE_INTEGER ? undefined : String(bound),
  );
  if (low && high) return `${low} to ${high}`;
  return low ? `from ${low}` : high && `up to ${high}`;
}
