import json
import re
import tomllib
import unittest

from reports import BEAM, ROOT, SCRATCH, SUPPORTS, run


class Languages(unittest.TestCase):
    def test_portuguese_has_every_text_of_the_report(self) -> None:
        known = tomllib.loads((ROOT / "languages/pt.toml").read_text())["texts"]
        for path in (ROOT / "host/report").glob("*.cpp"):
            source = re.sub(r'"\s+"', "", path.read_text())
            for text in re.findall(r'\bsay\(\s*"([^"]+)"', source):
                self.assertIn(text, known, path.name)

    def test_summary(self) -> None:
        out = run(BEAM, "--lang", "pt").out
        self.assertRegex(out, r"flexão +17\.2 +\d+,\d+ +\d+,\d+")
        self.assertRegex(out, r"custo +543,6\d")
        self.assertIn("ancoragem", out)
        self.assertIn("Situação: ok", out)

    def test_json_and_csv_do_not_change(self) -> None:
        english, other = (run(SUPPORTS, *flags).folder for flags in ((), ("--lang", "pt-BR")))
        results = [json.loads((folder / "result.json").read_text()) for folder in (english, other)]
        self.assertEqual(*({**result, "timing": None} for result in results))
        tables = [(folder / "results.csv").read_text() for folder in (english, other)]
        self.assertEqual(*(table.splitlines()[0] for table in tables))

    def test_a_language_is_one_file(self) -> None:
        path = SCRATCH / "es.toml"
        path.write_text('decimal_mark = ","\n[texts]\nInputs = "<Datos>"\n'
                        '[patterns]\n"Loads: {*}" = "Cargas ({})"\n')
        page = run(SUPPORTS, "--lang", str(path)).page
        for text in ('lang="es"', "&#60;Datos&#62;", "Cargas (dead)", "25,31", "Drawings"):
            self.assertIn(text, page)

    def test_a_plugin_folder_adds_texts(self) -> None:
        folder = SCRATCH / "plugins/languages"
        folder.mkdir(parents=True)
        (folder / "pt.toml").write_text('[texts]\nFrame = "Quadro"\n')
        page = run(SUPPORTS, "--lang", "pt", "--plugin-dir", str(folder.parent)).page
        self.assertIn("Quadro", page)
        self.assertIn("Desenhos", page)

    def test_faults_are_named(self) -> None:
        path = SCRATCH / "bad.toml"
        path.write_text('[texts]\n"at {}" = "en"\n')
        for name, words in ((str(path), "bad.toml:2"), ("xx", "choose one of en, pt")):
            done = run(SUPPORTS, "--lang", name)
            self.assertEqual(done.status, 2)
            self.assertIn(words, done.err)
