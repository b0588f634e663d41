// The address of a view, such as #/player?ladder=duel&id=ann. It is all in the fragment, which no server sees.

/**
 * @param {string} view
 * @param {Record<string, string | undefined>} [params] of which the empty are left out
 */
export function link(view, params = {}) {
  const query = new URLSearchParams(Object.entries(params).flatMap(([name, value]) => (value ? [[name, value]] : [])));
  return query.size ? `#/${view}?${query}` : `#/${view}`;
}

/** @returns {{view: string, params: Record<string, string | undefined>}} */
export function here() {
  const [, view, query] = /^#?\/?([^?]*)(.*)$/s.exec(location.hash) ?? [];
  return { view: view || "ladder", params: Object.fromEntries(new URLSearchParams(query)) };
}

/**
 * Notes a view's own state in the address, without leaving the view.
 * @param {Record<string, string>} changes
 */
export function amend(changes) {
  const { view, params } = here();
  history.replaceState(null, "", link(view, { ...params, ...changes }));
}
