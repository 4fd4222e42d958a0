/** @import {Tile} from "./types.js" */
import { complain } from "./page.js";

// A request younger than this may finish, or a moving slider would never see a preview.
const PATIENCE_MS = 300;

/** One tile that is kept up to date. Of the wishes that come while it loads, only the newest is followed. */
export class Layer {
  /** @type {Tile | undefined} */
  tile;
  #key = "";
  /** @type {((signal: AbortSignal) => Promise<Tile>) | undefined} */
  #waiting;
  /** @type {AbortController | undefined} */
  #loading;
  #since = 0;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /**
   * @param {unknown} what Equal for wishes that would give the same tile.
   * @param {(signal: AbortSignal) => Promise<Tile>} load
   */
  want(what, load) {
    const key = JSON.stringify(what);
    if (key === this.#key) return;
    [this.#key, this.#waiting] = [key, load];
    if (!this.#loading) this.#run();
    else if (performance.now() - this.#since > PATIENCE_MS) this.#loading.abort();
  }

  clear() {
    this.#loading?.abort();
    [this.tile, this.#key, this.#waiting] = [undefined, "", undefined];
  }

  async #run() {
    for (let load; (load = this.#waiting);) {
      const loading = new AbortController();
      [this.#waiting, this.#loading, this.#since] = [undefined, loading, performance.now()];
      try {
        const tile = await load(loading.signal);
        loading.signal.throwIfAborted();
        this.tile?.bitmap.close();
        this.tile = tile;
        this.changed();
      } catch (error) {
        if (!this.#waiting) complain(error);
      }
    }
    this.#loading = undefined;
  }
}
