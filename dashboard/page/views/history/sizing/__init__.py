"""Sizing, the second screen of History: which network would have coped, for the least money?"""
