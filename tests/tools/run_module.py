"""Runs one module of tests for ctest, which calls it skipped only if no test of it ran."""
import sys
import unittest

SKIPPED = 77


class Result(unittest.TextTestResult):
    passed = 0

    def addSuccess(self, test):
        super().addSuccess(test)
        self.passed += 1


result = unittest.main(module=sys.argv[1], argv=sys.argv[:1], exit=False,
                       testRunner=unittest.TextTestRunner(resultclass=Result)).result
for test, reason in result.skipped:
    print(f"skipped {test}: {reason}")
if not result.wasSuccessful() or not (result.passed or result.skipped):
    sys.exit(1)
sys.exit(0 if result.passed else SKIPPED)
