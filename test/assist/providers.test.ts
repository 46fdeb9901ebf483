import { inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { Model } from '../../src/assist/models/model.js';
import { estimateTokens } from '../../src/assist/tokens.js';
import { modelServer, type Script } from '../support/model-server.js';

async function serve(provider: string, ...scripts: Script[]) {
  const server = await modelServer(...scripts);
  const env: Record<string, string> = { ...server.env };
  if (provider === 'compatible') env.OPENAI_BASE_URL = `${server.url}/compatible`;
  return { ...server, env, model: new Model(`${provider}:some-model:7b`, { env }) };
}

const failure = (status: number, error: object, headers = { 'retry-after': '0' }) => ({
  status,
  body: { error },
  headers,
});

describe.each(['anthropic', 'openai', 'compatible', 'ollama'])('%s', (provider) => {
  test('streams a complete reply, without the thinking, for the exact prompt', async () => {
    const { model, requests } = await serve(provider, 'Café 森林 🌳 grows.\n\nSlowly.');
    const pieces: string[] = [];
    const reply = await model.ask('The prompt.\n', { onText: (piece) => pieces.push(piece) });
    expect(reply).toEqual({ text: 'Café 森林 🌳 grows.\n\nSlowly.' });
    expect(pieces).toHaveLength(5);
    expect(requests[0]?.body).toMatchObject({
      model: 'some-model:7b',
      messages: [{ role: 'user', content: 'The prompt.\n' }],
    });
    expect(requests[0]?.body).not.toHaveProperty('n');
  });

  test.each([
    ['the token limit', { stop: provider === 'anthropic' ? 'max_tokens' : 'length' }, /token limit/],
    ['a stop reason from the future', { stop: 'siesta' }, /siesta/],
    ['an error after the 200', { fault: 'error' }, /The server gave out/],
    ['a stream that just ends', { fault: 'end' }, /ended before|failed midway/],
    [
      'a broken connection',
      { fault: 'drop', meanwhile: () => new Promise((done) => setTimeout(done, 200)) },
      /failed midway/,
    ],
  ] as const)('keeps the text as partial after %s, and does not ask again', async (_, script, why) => {
    const { model, requests } = await serve(provider, { text: 'Half a thought', ...script });
    expect(await model.ask('p')).toEqual({ text: 'Half a thought', partial: expect.stringMatching(why) });
    expect(requests).toHaveLength(1);
  });

  test('keeps what had come when it is interrupted', async () => {
    const { model } = await serve(provider, { text: 'So far', fault: 'hang' });
    const stop = new AbortController();
    const reply = await model.ask('p', { signal: stop.signal, onText: (piece) => piece === ' far' && stop.abort() });
    expect(reply).toEqual({ text: 'So far', partial: 'it was interrupted' });
  });

  test('can be interrupted before the server answers, and while it waits to retry', async () => {
    const silent = new AbortController();
    const mute = await serve(provider, { fault: 'mute', meanwhile: () => silent.abort() });
    expect(await mute.model.ask('p', { signal: silent.signal })).toEqual({ text: '', partial: 'it was interrupted' });

    const busy = await serve(provider, failure(429, { message: 'Slow down' }, { 'retry-after': '59' }));
    expect(await busy.model.ask('p', { signal: AbortSignal.timeout(300) })).toMatchObject({
      partial: 'it was interrupted',
    });
    expect(busy.requests.length).toBeLessThan(2);
  });

  test('retries a rate limit and an overloaded server, but only twice', async () => {
    const limited = failure(429, { type: 'rate_limit_error', message: 'Slow down' });
    const recovers = await serve(provider, limited, failure(529, { message: 'Overloaded' }), 'At last.');
    expect(await recovers.model.ask('p')).toEqual({ text: 'At last.' });

    const never = await serve(provider, limited);
    await expect(never.model.ask('p')).rejects.toMatchObject({ code: 'model-busy' });
    expect(never.requests).toHaveLength(3);
  });

  test('does not wait an hour because a server says so', async () => {
    const { model } = await serve(provider, failure(429, { message: 'Later' }, { 'retry-after': '3600' }));
    await expect(model.ask('p')).rejects.toMatchObject({ code: 'model-busy' });
  });

  test('never repeats a key that the server quotes', async () => {
    const message = 'Bad key anthropic-key-0123456789 or openai-key-0123456789 or sk-proj-ab*****89';
    const { model, requests } = await serve(provider, failure(401, { message }));
    const error = await model.ask('p').catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'model-denied', message: expect.stringContaining('Bad key') });
    expect(inspect(error, { depth: null })).not.toMatch(/0123456789|sk-proj/);
    expect(requests).toHaveLength(1);
  });

  test("reports a proxy's error page and prints nothing", async () => {
    const log = vi.spyOn(console, 'log');
    const { model } = await serve(provider, { status: 404, body: '<h1>Nothing\nhere</h1>' });
    await expect(model.ask('p')).rejects.toMatchObject({
      code: 'model-not-found',
      message: expect.stringContaining('Nothing here'),
    });
    expect(log).not.toHaveBeenCalled();
  });

  test('says so when the server is not running', async () => {
    const { model, close } = await serve(provider, 'Unheard.');
    await close();
    await expect(model.ask('p')).rejects.toMatchObject({ code: 'model-unreachable' });
  });
});

test.each([
  ['openai', 429, { type: 'insufficient_quota', code: 'insufficient_quota', message: 'Over quota' }],
  ['openai', 429, { code: 'credit_balance_exhausted', message: 'None left' }],
  [
    'anthropic',
    429,
    { type: 'rate_limit_error', message: 'Limit', details: { error_code: 'enforced_spend_limit_reached' } },
  ],
  ['anthropic', 400, { type: 'invalid_request_error', message: 'Your credit balance is too low' }],
])('an empty account at %s (%i) is not retried', async (provider, status, error) => {
  const { model, requests } = await serve(provider, failure(status, error));
  await expect(model.ask('p')).rejects.toMatchObject({ code: 'model-no-credit' });
  expect(requests).toHaveLength(1);
});

test.each([
  ['anthropic', { stop: 'refusal', refusal: 'Not this.' }, 'the model refused: Not this.'],
  ['anthropic', { stop: 'model_context_window_exceeded' }, "it filled the model's context window"],
  ['openai', { refusal: 'Not this.' }, 'the model refused: Not this.'],
  ['openai', { stop: 'content_filter' }, "the provider's content filter stopped it"],
])('a 200 from %s with %o is no complete reply', async (provider, script, partial) => {
  const { model } = await serve(provider, { text: 'Well', ...script });
  expect(await model.ask('p')).toEqual({ text: 'Well', partial });
});

test('an Anthropic stream that is overloaded before its first word is asked again', async () => {
  const { model } = await serve('anthropic', { fault: 'error' }, 'Second time.');
  expect(await model.ask('p')).toEqual({ text: 'Second time.' });
});

test('each server is given the token limit under the name it reads', async () => {
  const bodyOf = async (provider: string) => {
    const { env, requests } = await serve(provider, 'Yes.');
    await new Model(`${provider}:m`, { env, maxTokens: 123 }).ask('p');
    return requests[0]?.body;
  };
  expect(await bodyOf('anthropic')).toMatchObject({ max_tokens: 123 });
  expect(await bodyOf('openai')).toMatchObject({ max_completion_tokens: 123 });
  expect(await bodyOf('compatible')).toMatchObject({ max_tokens: 123 });
  expect(await bodyOf('ollama')).toMatchObject({ options: { num_predict: 123 } });
});

test('Ollama is given a window that holds the prompt and the reply, and may not cut either', async () => {
  const { model, requests } = await serve('ollama', 'Yes.');
  const prompt = 'word '.repeat(30_000);
  await model.ask(prompt);
  const { options, ...body } = requests[0]!.body as { options: { num_ctx: number; num_predict: number } };
  expect(options.num_ctx).toBeGreaterThan(estimateTokens(prompt) + options.num_predict);
  expect(body).toMatchObject({ truncate: false, shift: false });
});

test('a provider gets its own key and no other, and a local server needs none', async () => {
  for (const [provider, own, other] of [
    ['anthropic', 'anthropic-key', 'openai-key'],
    ['openai', 'openai-key', 'anthropic-key'],
  ]) {
    const { model, requests } = await serve(provider!, 'Yes.');
    await model.ask('p');
    expect(JSON.stringify(requests)).toContain(own);
    expect(JSON.stringify(requests)).not.toContain(other);
  }
  const { env, requests } = await serve('compatible', 'Yes.');
  await new Model('compatible:m', { env: { OPENAI_BASE_URL: env.OPENAI_BASE_URL } }).ask('p');
  expect(requests[0]?.headers).not.toHaveProperty('authorization');
});

test('a missing key is named before any request', async () => {
  const { url, requests } = await modelServer('Unheard.');
  const model = new Model('anthropic:m', { env: { ANTHROPIC_BASE_URL: url } });
  await expect(model.ask('p')).rejects.toThrow(/ANTHROPIC_API_KEY is not set/);
  expect(requests).toEqual([]);
});

test('with no model, or a name of the wrong form, the error says how to set one', () => {
  expect(() => new Model(undefined)).toThrow(/grove config model.*context --copy/);
  for (const name of ['gpt-5', 'acme:m', 'openai:', 'constructor:m']) {
    expect(() => new Model(name)).toThrow(/names no model.*ollama:<model>/);
  }
});
