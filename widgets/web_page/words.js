// The page's words, in the reader's language. Each file in words/ is one language's whole sentences.

let [sentences, language, rightToLeft] = [{}, "en", false];

// Choose from `catalogue` the first of the `wanted` languages that it has. English fills any gap.
export function learn(catalogue, wanted = navigator.languages) {
  const tags = wanted.flatMap((tag) => [tag.toLowerCase(), tag.toLowerCase().split("-")[0]]);
  language = tags.find((tag) => Object.hasOwn(catalogue, tag)) ?? "en";
  sentences = { ...catalogue.en, ...catalogue[language] };
  rightToLeft = sentences.direction === "rtl";
  Object.assign(document.documentElement, { lang: language, dir: sentences.direction });
}

// A name in another script must not reorder the sentence round it.
export const isolated = (text) => (rightToLeft ? `\u2068${text}\u2069` : text);

// A sentence with its {values} filled in. One that has plural forms takes that of `values.count`.
export function t(key, values = {}) {
  const forms = sentences[key];
  const sentence = typeof forms === "string" ? forms : (forms[new Intl.PluralRules(language).select(values.count)] ?? forms.other);
  return sentence.replace(/\{(\w+)\}/g, (_, name) => {
    const value = values[name];
    if (typeof value === "number") return value.toLocaleString("en").replaceAll(",", sentences.thousands);
    return isolated(value);
  });
}

export const listed = (items) => new Intl.ListFormat(language === "en" ? "en-GB" : language).format(items.map(isolated));

// A side that the user has not named is called by its colour.
export const side = (name) => (name === "Blue" || name === "Orange" ? t(name) : name);

// Fill in each element that names a sentence for its text, its title, its label or its placeholder.
export function translate(values = {}) {
  const parts = { t: "textContent", title: "title", label: "ariaLabel", placeholder: "placeholder" };
  for (const [name, property] of Object.entries(parts)) {
    for (const part of document.querySelectorAll(`[data-${name}]`)) {
      const words = t(part.dataset[name], values);
      if (name === "label") part.setAttribute("aria-label", words); // Older Firefox lacks the property.
      else part[property] = words;
    }
  }
}
