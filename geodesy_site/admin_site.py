"""Django's admin site, less the doors that would pass by Feldbuch's own guards."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.contrib.admin import apps
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, reverse
from django.utils.decorators import method_decorator

# Each word of a search and each value of a filter deepens the query, which SQLite limits.
MOST_TERMS, LONGEST_TERM = 200, 4000


class Site(admin.AdminSite):
    site_header = site_title = "Feldbuch administration"

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Passwords are typed only on the pages that count the wrong ones."""
        return HttpResponseRedirect(reverse("sign-in", query=request.GET))

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("account")

    def admin_view(self, view: Callable[..., Any], cacheable: bool = False) -> Any:
        @wraps(view)
        def bounded(request: HttpRequest, *args: Any, **options: Any) -> Any:
            texts = [text for _, values in request.GET.lists() for text in values]
            terms = sum(len(text.split()) or 1 for text in texts)
            if terms > MOST_TERMS or any(len(text) > LONGEST_TERM for text in texts):
                raise BadRequest("The search is too long.")
            return view(request, *args, **options)

        return super().admin_view(bounded, cacheable)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        # That one tells any member of staff the campaign of any record.
        return [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]


class AdminConfig(apps.AdminConfig):
    default_site = "geodesy_site.admin_site.Site"
