"""The commands of docs/example.md give the answers that stand under them."""
import re
import shutil
import subprocess
import unittest

from folder import SOURCE, FolderTest


class RecipesTest(FolderTest):
    def test_every_recipe(self):
        shutil.copytree(SOURCE / "resources/samples", ".", dirs_exist_ok=True)
        recipes = re.findall(r"```sh\n(.*?)```\s+```text\n(.*?)```",
                             (SOURCE / "docs/example.md").read_text(), re.S)
        self.assertEqual(len(recipes), 4)
        for commands, answer in recipes:
            shown = subprocess.check_output(["bash", "-ec", commands], text=True)
            self.assertEqual([line.strip() for line in shown.splitlines() if " = " in line],
                             answer.splitlines())


unittest.main()
