import type { Answer } from '../common/views';
import type { Translate } from './types';

/** Calls an admin route, with POST if there is a body. It fails with words for the user. */
export function ask<Result>(translate: Translate, path: string, body?: object): Promise<Result> {
  return new Promise((resolve, reject) => {
    // Node-RED adds the user's token and its own root only to jQuery's requests with a relative path.
    void $.ajax({
      url: `markline/${path}`,
      dataType: 'json',
      timeout: 60_000,
      ...(body && { method: 'POST', contentType: 'application/json', data: JSON.stringify(body) }),
      success: (answer: Answer<Result>) =>
        'problem' in answer ? reject(new Error(answer.problem)) : resolve(answer.result),
      error: ({ status }) =>
        reject(new Error(translate(status === 401 ? 'problem.permission' : 'problem.server', { status }))),
    });
  });
}

export function problemOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1);
}
