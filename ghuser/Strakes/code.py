"""Lay plates on the hull, between its seams and butts, and split them to fit the stock."""

import Grasshopper
import System

from loftsman_plugin.grasshopper import solve

VERSION = "{{version}}"
OUTPUTS = ("plates", "ids", "edges")


class Strakes(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        hull: object,
        stock_length: float,
        stock_width: float,
        butts: System.Collections.Generic.List[float],
        thickness: float,
        run: bool,
        straking: str,
        strain_limit: float,
        keel_strake: bool,
    ) -> object:
        return solve(
            ghenv,
            "Strakes",
            VERSION,
            OUTPUTS,
            hull=hull,
            stock_length=stock_length,
            stock_width=stock_width,
            butts=butts,
            thickness=thickness,
            run=run,
            straking=straking,
            strain_limit=strain_limit,
            keel_strake=keel_strake,
        )
