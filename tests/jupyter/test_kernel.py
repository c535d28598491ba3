"""Checks the kernel with Jupyter's own client, on loopback.

    pip install jupyter_kernel_test
    ELIM=target/release/elim python tests/jupyter/test_kernel.py
"""
import os
import subprocess
import tempfile
import unittest

import jupyter_kernel_test

FOLDER = tempfile.TemporaryDirectory()
os.environ["JUPYTER_DATA_DIR"] = FOLDER.name
subprocess.run([os.environ.get("ELIM", "target/release/elim"), "kernel", "install"], check=True)


class Kernel(jupyter_kernel_test.KernelTests):
    kernel_name = "elim"
    language_name = "elim"
    file_extension = ".cas"
    code_hello_world = 'printf("hello, world\\n")'
    code_stderr = "network 0 -> A, Pi end: restart"
    completion_samples = [{"text": "whatt", "matches": {"whattype"}}]
    complete_code_samples = ["1", "f := proc(x)\n  x\nend:"]
    incomplete_code_samples = ["f := proc(x)", "[1,", "network A -> B;"]
    invalid_code_samples = ["1 + )"]
    code_generate_error = "1/0"
    code_execute_result = [
        {"code": "(x + 1)^2", "result": "x^2 + 2*x + 1"},
        {"code": "x/2", "result": r"$\displaystyle \frac{x}{2}$", "mime": "text/latex"},
    ]
    code_display_data = [{"code": "plot(x^2, x = 0..1)", "mime": "image/svg+xml"}]
    code_inspect_sample = "nops"
    code_history_pattern = "(x + 1)?2*"
    supported_history_operations = ("tail", "range", "search")

    def test_interrupt_keeps_the_variables(self):
        self.flush_channels()
        self.kc.execute('kept := 42: printf("started"); do od', stop_on_error=False)
        while self.kc.get_iopub_msg(timeout=15)["msg_type"] != "stream":
            pass
        self.km.interrupt_kernel()
        self.assertEqual(self.kc.get_shell_msg(timeout=15)["content"]["ename"], "Interrupted")
        reply = self.kc.execute_interactive("assert(kept = 42)", timeout=15)
        self.assertEqual(reply["content"]["status"], "ok")

    def test_heartbeat(self):
        self.kc.hb_channel.unpause()
        self.assertTrue(self.kc.hb_channel.is_beating())


if __name__ == "__main__":
    unittest.main()
