import { estimateTokens } from '../tokens.js';
import { type Call, ending } from './provider.js';

/** Ollama reloads a model whenever its window changes, so windows come in steps. */
const WINDOW_STEP = 8192;
/** Room for a tokenizer that needs more tokens than the estimate. */
const MARGIN = 1.5;

/** Uses the native API, because only there can a caller keep a long prompt from being cut in silence. */
export async function ollama({ name, prompt, maxTokens, env, signal, onText }: Call): Promise<string | undefined> {
  const { Ollama } = await import('ollama');
  const client = new Ollama({ host: env.OLLAMA_HOST || undefined, fetch: fetchUntil(signal) });
  const window = Math.ceil((estimateTokens(prompt) * MARGIN + maxTokens) / WINDOW_STEP) * WINDOW_STEP;
  const request = {
    model: name,
    messages: [{ role: 'user', content: prompt }],
    stream: true as const,
    options: { num_ctx: window, num_predict: maxTokens },
    // For a model whose own window is smaller still, these turn the cut into an error.
    truncate: false,
    shift: false,
  };

  let stop: string | undefined;
  for await (const part of await client.chat(request)) {
    if (part.message?.content) onText(part.message.content);
    stop = part.done_reason;
  }
  return ending(stop, 'stop');
}

/** The SDK cannot be stopped while a model loads, and prints to standard output when an error is not JSON. */
function fetchUntil(signal: AbortSignal): typeof fetch {
  return async (url, init) => {
    const response = await fetch(url, { ...init, signal });
    if (response.ok) return response;
    const { status, headers } = response;
    const body = await response.text();
    throw Object.assign(new Error(errorIn(body)), { status, headers });
  };
}

function errorIn(body: string): string {
  try {
    const { error } = JSON.parse(body);
    return typeof error === 'string' ? error : body;
  } catch {
    return body;
  }
}
