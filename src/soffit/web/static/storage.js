// Values that the browser stores, so that they survive a reload.

/** @type {(mode: IDBTransactionMode, use: (values: IDBObjectStore) => IDBRequest) => Promise<Tree>} */
function store(mode, use) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("soffit", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
    opening.onerror = () => resolve(null);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("kept", mode);
      const request = use(transaction.objectStore("kept"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onerror = () => resolve(null);
    };
  });
}

/** @type {(name: string, value: unknown) => Promise<unknown>} */
export const saveInBrowser = (name, value) => store("readwrite", (values) => values.put(value, name));

/** @param {string} name */
export const loadFromBrowser = (name) => store("readonly", (values) => values.get(name));
