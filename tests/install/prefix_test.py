"""cmake --install, to a prefix outside the checkout."""
import os
import unittest

from folder import BUILD, SOURCE, FolderTest


class PrefixTest(FolderTest):
    def test_the_command_the_driver_and_the_library_work_where_they_are_installed(self):
        prefix = os.path.abspath("a prefix")
        for component in "command", "dev":
            self.execute(f"cmake --install '{BUILD}' --prefix '{prefix}' --component {component}")
        self.execute(f"'{SOURCE}/tests/install/check' '{prefix}' command driver dev")


unittest.main()
