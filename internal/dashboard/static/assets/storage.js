// What the browser keeps for the dashboard. Where it keeps nothing, a setting lasts until the page is left.

/** @type {Map<string, string>} */
const settings = new Map();

/** @param {string} name */
export function recall(name) {
  try {
    return settings.get(name) ?? sessionStorage.getItem(`skillserver.${name}`) ?? localStorage.getItem(`skillserver.${name}`) ?? "";
  } catch {
    return "";
  }
}

/**
 * Sets a value for this tab or, if lasting, for this browser. An empty one is forgotten.
 * @param {string} name
 * @param {string} value
 * @param {boolean} [lasting]
 */
export function keep(name, value, lasting = false) {
  settings.set(name, value);
  try {
    sessionStorage.removeItem(`skillserver.${name}`);
    localStorage.removeItem(`skillserver.${name}`);
    if (value) (lasting ? localStorage : sessionStorage).setItem(`skillserver.${name}`, value);
  } catch {
    // Storage is blocked or full.
  }
}
