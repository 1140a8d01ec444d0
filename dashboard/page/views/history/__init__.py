"""The History view: would this network have coped with the incidents on record, and with a design spill?"""
